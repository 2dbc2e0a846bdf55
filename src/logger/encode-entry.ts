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

const UUID_LENGTH = 36
const NOT_IN_UUID = /[^\da-fA-F-]/
const TIME = /^\d[\dTZ:.+-]{1,40}$/

/** Any value as a member. One of the wrong type is sent too: the server judges entries, and names the field. */
function member(prefix: string, value: unknown): string {
  if (value === undefined || value === null) return ''
  const json = Number.isFinite(value) ? `${value}` : payloadJson(value)
  return json === undefined ? '' : prefix + json
}

/** A field with few distinct values, so that each is cleaned and quoted once. */
function repeating(name: string, clean: (text: string) => string): (value: unknown) => string {
  const prefix = `,"${name}":`
  // `join` gives one flat string, which is copied faster than the tree that `+` builds.
  const encode = memoize((text) => [prefix, JSON.stringify(clean(text))].join(''))
  return (value) => (typeof value === 'string' ? encode(value) : member(prefix, value))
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

function account(id: unknown): string {
  const isUuid = typeof id === 'string' && id.length === UUID_LENGTH && !NOT_IN_UUID.test(id)
  return isUuid ? `,"accountId":"${id}"` : member(',"accountId":', id)
}

function identity(id: unknown, createdAt: unknown): string {
  const stamp = nextStamp()
  const json = id === undefined || id === null ? `{"id":"${stamp.id}"` : `{"id":${payloadJson(id) ?? 'null'}`
  if (createdAt === undefined || createdAt === null) return `${json},"createdAt":"${stamp.createdAt}"`
  if (typeof createdAt === 'string' && TIME.test(createdAt)) return `${json},"createdAt":"${createdAt}"`
  return json + member(',"createdAt":', createdAt)
}

function encodeFields(entry: Fields): string {
  const { executionTimeMs: time, errorMessage: message, proxyUsed: proxy } = entry
  return (
    identity(entry.id, entry.createdAt) +
    account(entry.accountId) +
    operationType(entry.operationType) +
    status(entry.status) +
    member(',"resourceId":', asText(entry.resourceId)) +
    errorCode(asText(entry.errorCode)) +
    errorType(entry.errorType) +
    errorMessage(typeof message === 'object' && message !== null ? describeError(message) : asText(message)) +
    member(',"executionTimeMs":', typeof time === 'number' ? Math.round(time) : time) +
    member(',"retryCount":', entry.retryCount) +
    authTypeDetected(entry.authTypeDetected) +
    member(',"sessionRefreshed":', entry.sessionRefreshed) +
    proxyUsed(proxy instanceof URL ? proxy.href : proxy) +
    userAgent(entry.userAgent) +
    member(',"screenshotPath":', entry.screenshotPath) +
    member(',"requestPayload":', entry.requestPayload) +
    member(',"responseSummary":', entry.responseSummary) +
    '}'
  )
}

function tryEncode(entry: Fields): string | undefined {
  try {
    return encodeFields(entry)
  } catch {
    return undefined
  }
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

/**
 * One line of JSON: a redacted snapshot of the entry, with the `id` and `createdAt` that make a resend harmless.
 * Nothing, for what is no entry at all.
 */
export function encodeEntry(entry: unknown): string | undefined {
  if (typeof entry !== 'object' || entry === null) return undefined
  return tryEncode(entry) ?? tryEncode(readable(entry))
}
