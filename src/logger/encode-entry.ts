import {
  FIELDS,
  type Field,
  type FieldKind,
  type FieldName,
  LIST_LIMITS,
  type Tags,
} from '../../supabase/functions/_shared/contract/entry-fields.ts'
import { hasLostDigits } from '../../supabase/functions/_shared/contract/lost-digits.ts'
import { isMap, mergeTags } from '../../supabase/functions/_shared/contract/tags.ts'
import {
  cleanProxy,
  cleanText,
  LIMITS,
  payloadJson,
} from '../../supabase/functions/_shared/redaction/index.ts'
import { memoize } from '../../supabase/functions/_shared/redaction/memoize.ts'
import { tagsJson } from '../../supabase/functions/_shared/redaction/tags.ts'
import { describeError } from './errors/describe-error.ts'
import { nextStamp } from './stamp.ts'

type Fields = { [Name in FieldName]?: unknown }
/** A value as `,"name":json`, or nothing. */
type Encoder = (value: unknown) => string
type EncoderMaker = (prefix: string, field: Field & { name: FieldName }) => Encoder

/** What the logger's options add to each entry. */
export interface EntryDefaults {
  tags?: Tags
  organizationId?: string
  writtenWith?: string
}

const UUID_LENGTH = 36
const NOT_IN_UUID = /[^\da-fA-F-]/
const TIME = /^\d[\dTZ:.+-]{1,40}$/

/** Any value as a member. One of the wrong type is sent too: the server judges entries, and names the field. */
function member(prefix: string, value: unknown): string {
  if (value === undefined || value === null) return ''
  const json = Number.isFinite(value) ? `${value}` : payloadJson(value)
  return json === undefined ? '' : prefix + json
}

/** Cleans and quotes each distinct text once. `other` takes a value that is no text. */
function repeating(prefix: string, clean: (text: string) => string, other = asText): Encoder {
  // `join` gives one flat string, which is copied faster than the tree that `+` builds.
  const encode = memoize((text) => [prefix, JSON.stringify(clean(text))].join(''))
  return (given) => {
    const value = typeof given === 'string' ? given : other(given)
    return typeof value === 'string' ? encode(value) : member(prefix, value)
  }
}

/** A number that has lost digits stays a number, which ingest refuses. */
function asText(value: unknown): unknown {
  const isExact = typeof value === 'number' && !hasLostDigits(value)
  return isExact || typeof value === 'bigint' ? `${value}` : value
}

function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null
}

const anyValue: EncoderMaker = (prefix) => (value) => member(prefix, value)

function asMessage(value: unknown): unknown {
  return isObject(value) ? describeError(value) : asText(value)
}

function asAddress(proxy: unknown): unknown {
  return isObject(proxy) ? (proxy.server ?? proxy.href ?? proxy) : proxy
}

const text: EncoderMaker = (prefix, { name, varies, maxLength = LIMITS.label }) => {
  if (varies) return (value) => member(prefix, asText(value))
  return repeating(
    prefix,
    (value) => cleanText(value, maxLength),
    name === 'errorMessage' ? asMessage : asText,
  )
}

const ENCODERS: Record<FieldKind, EncoderMaker> = {
  uuid: (prefix) => (value) =>
    typeof value === 'string' && value.length === UUID_LENGTH && !NOT_IN_UUID.test(value)
      ? `${prefix}"${value}"`
      : member(prefix, value),
  time: anyValue,
  choice: text,
  text,
  code: text,
  // Left too long for ingest, since two names that were cut could become one.
  name: (prefix) => repeating(prefix, (value) => value.slice(0, 2 * LIMITS.label)),
  proxy: (prefix) => repeating(prefix, cleanProxy, asAddress),
  milliseconds: (prefix) => (value) => member(prefix, typeof value === 'number' ? Math.round(value) : value),
  count: anyValue,
  boolean: anyValue,
  json: anyValue,
  tags: (prefix) => (value) => {
    if (!isMap(value)) return member(prefix, value)
    const json = tagsJson(value)
    return json === undefined ? '' : prefix + json
  },
  list: (prefix) => (value) =>
    member(prefix, Array.isArray(value) ? value.slice(0, LIST_LIMITS.count) : value),
}

const FIELD_ENCODERS = Object.fromEntries(
  FIELDS.map((field) => [field.name, ENCODERS[field.kind](`,"${field.name}":`, field)]),
) as Record<FieldName, Encoder>

/** The fields that are sent as the entry has them, with nothing filled in. */
const AS_GIVEN = new Map<string, Encoder>(
  FIELDS.filter(({ name, findsAccount }) => !findsAccount && !['id', 'createdAt', 'tags'].includes(name)).map(
    ({ name }) => [name, FIELD_ENCODERS[name]],
  ),
)

function identity(id: unknown, createdAt: unknown): string {
  const stamp = nextStamp()
  const json = id === undefined || id === null ? `"id":"${stamp.id}"` : `"id":${payloadJson(id) ?? 'null'}`
  // Only the logger's own time comes first, which is how `shiftTimes` knows it.
  if (createdAt === undefined || createdAt === null) return `{"createdAt":"${stamp.createdAt}",${json}`
  if (typeof createdAt === 'string' && TIME.test(createdAt)) return `{${json},"createdAt":"${createdAt}"`
  return `{${json}${member(',"createdAt":', createdAt)}`
}

/** The organization goes in each entry, so that a spooled one keeps it whichever logger delivers it. */
function accountNames(entry: Fields, defaults: EntryDefaults): string {
  const { platform, account, organizationId, writtenWith } = FIELD_ENCODERS
  const { organizationId: organization, writtenWith: key } =
    (entry.organizationId ?? entry.writtenWith) == null ? defaults : entry
  return platform(entry.platform) + account(entry.account) + organizationId(organization) + writtenWith(key)
}

function encodeFields(entry: Fields, defaults: EntryDefaults): string {
  let json = identity(entry.id, entry.createdAt)
  // Walking the keys that the entry has is much faster than asking it for each field that it might have.
  for (const name in entry) {
    const encode = AS_GIVEN.get(name)
    if (encode) json += encode(entry[name as FieldName])
  }
  if (entry.accountId == null) json += accountNames(entry, defaults)
  const tags = mergeTags(defaults.tags, entry.tags)
  return tags == null ? `${json}}` : `${json}${FIELD_ENCODERS.tags(tags)}}`
}

function isPlain(entry: object): boolean {
  try {
    return Object.getPrototypeOf(entry) === Object.prototype
  } catch {
    return false
  }
}

function tryEncode(entry: Fields, defaults: EntryDefaults): string | undefined {
  try {
    return encodeFields(entry, defaults)
  } catch {
    return undefined
  }
}

/** A plain copy of the entry, with what a class's getters give, and without each field whose getter throws. */
function readable(entry: object): Fields {
  return Object.fromEntries(FIELDS.map(({ name }) => [name, tryRead(entry, name)]))
}

function tryRead(entry: object, name: string): unknown {
  try {
    const value = Reflect.get(entry, name)
    return name === 'tags' && isMap(value) ? { ...value } : value
  } catch {
    return undefined
  }
}

/**
 * One line of JSON: a redacted snapshot of the entry, with the `id` and `createdAt` that make a resend harmless.
 * Nothing, for what is no entry at all.
 */
export function encodeEntry(entry: unknown, defaults: EntryDefaults = {}): string | undefined {
  if (!isObject(entry)) return undefined
  const line = isPlain(entry) ? tryEncode(entry, defaults) : undefined
  return line ?? tryEncode(readable(entry), defaults)
}
