import type { LogEntry } from '../../supabase/functions/_shared/log-entry.ts'
import {
  cleanProxy,
  cleanText,
  LIMITS,
  payloadJson,
} from '../../supabase/functions/_shared/redaction/index.ts'
import { memoize } from '../../supabase/functions/_shared/redaction/memoize.ts'
import { describeError } from './errors/describe-error.ts'
import { nextStamp } from './stamp.ts'

type Fields = { [Name in keyof LogEntry]?: unknown }

const UUID = /^[\da-fA-F-]{36}$/
const TIME = /^\d[\dTZ:.+-]{1,40}$/

/** Any value as a member. One of the wrong type is sent too: the server judges entries, and names the field. */
function member(name: string, value: unknown): string {
  const json = value === undefined || value === null ? undefined : payloadJson(value)
  return json === undefined ? '' : `,"${name}":${json}`
}

/** A field with few distinct values, so that each is cleaned and quoted once. */
function repeating(name: string, clean: (text: string) => string): (value: unknown) => string {
  const encode = memoize((text) => [',"', name, '":', JSON.stringify(clean(text))].join(''))
  return (value) => (typeof value === 'string' ? encode(value) : member(name, value))
}

const label = (text: string): string => cleanText(text, LIMITS.label)
const operationType = repeating('operationType', label)
const status = repeating('status', label)
const errorCode = repeating('errorCode', label)
const errorType = repeating('errorType', label)
const errorMessage = repeating('errorMessage', (text) => cleanText(text, LIMITS.errorMessage))
const authTypeDetected = repeating('authTypeDetected', label)
const proxyUsed = repeating('proxyUsed', cleanProxy)
const userAgent = repeating('userAgent', (text) => cleanText(text, LIMITS.userAgent))

/** Codes and ids are text, but often come as numbers. */
function asText(value: unknown): unknown {
  return typeof value === 'number' || typeof value === 'bigint' ? `${value}` : value
}

function identity(id: unknown, createdAt: unknown): string {
  const stamp = nextStamp()
  const json = id === undefined || id === null ? `{"id":"${stamp.id}"` : `{"id":${payloadJson(id) ?? 'null'}`
  if (createdAt === undefined || createdAt === null) return `${json},"createdAt":"${stamp.createdAt}"`
  if (typeof createdAt === 'string' && TIME.test(createdAt)) return `${json},"createdAt":"${createdAt}"`
  return json + member('createdAt', createdAt)
}

function encodeFields(entry: Fields): string {
  const { accountId, executionTimeMs: time, errorMessage: message, proxyUsed: proxy } = entry
  return (
    identity(entry.id, entry.createdAt) +
    (typeof accountId === 'string' && UUID.test(accountId)
      ? `,"accountId":"${accountId}"`
      : member('accountId', accountId)) +
    operationType(entry.operationType) +
    status(entry.status) +
    member('resourceId', asText(entry.resourceId)) +
    errorCode(asText(entry.errorCode)) +
    errorType(entry.errorType) +
    errorMessage(typeof message === 'object' && message !== null ? describeError(message) : asText(message)) +
    member('executionTimeMs', typeof time === 'number' ? Math.round(time) : time) +
    member('retryCount', entry.retryCount) +
    authTypeDetected(entry.authTypeDetected) +
    member('sessionRefreshed', entry.sessionRefreshed) +
    proxyUsed(proxy instanceof URL ? proxy.href : proxy) +
    userAgent(entry.userAgent) +
    member('screenshotPath', entry.screenshotPath) +
    member('requestPayload', entry.requestPayload) +
    member('responseSummary', entry.responseSummary) +
    '}'
  )
}

/** The entry, with each field whose getter throws left out. */
function readable(entry: object): Fields {
  const get = (_: object, name: string): unknown => {
    try {
      return Reflect.get(entry, name)
    } catch {
      return undefined
    }
  }
  return new Proxy({}, { get })
}

/** One line of JSON: a redacted snapshot of the entry, with the `id` and `createdAt` that make a resend harmless. */
export function encodeEntry(entry: object): string {
  try {
    return encodeFields(entry)
  } catch {
    return encodeFields(readable(entry))
  }
}
