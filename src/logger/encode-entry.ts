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
import { isPlainText } from '../../supabase/functions/_shared/redaction/payload-json.ts'
import { tagsJson } from '../../supabase/functions/_shared/redaction/tags.ts'
import { ByteWriter, Piece } from './byte-writer.ts'
import { describeError } from './errors/describe-error.ts'
import { nextStamp, writeStamp } from './stamp.ts'

type Fields = { [Name in FieldName]?: unknown }
/** Writes a value as `,"name":json`, or nothing. */
type Encoder = (out: ByteWriter, value: unknown) => void
type EncoderMaker = (prefix: Piece, field: Field & { name: FieldName }) => Encoder

/** What the logger's options add to each entry. */
export interface EntryDefaults {
  tags?: Tags
  organizationId?: string
  writtenWith?: string
}

const UUID_LENGTH = 36
const [QUOTE, CLOSING_BRACE] = [34, 125]
const IS_IN_UUID = Uint8Array.from({ length: 128 }, (_, code) => +/[\da-f-]/i.test(String.fromCharCode(code)))
const TIME = /^\d[\dTZ:.+-]{1,40}$/

/** Any value as a member. One of the wrong type is sent too: the server judges entries, and names the field. */
function member(out: ByteWriter, prefix: Piece, value: unknown): void {
  if (value === undefined || value === null) return
  if (typeof value === 'number' && value >>> 0 === value) {
    out.piece(prefix)
    out.digits(value)
    return
  }
  const json = Number.isFinite(value) ? `${value}` : payloadJson(value)
  if (json === undefined) return
  out.piece(prefix)
  out.text(json)
}

/** False, with nothing written, for what is no UUID. */
function writeUuid(out: ByteWriter, prefix: Piece, value: unknown): boolean {
  if (typeof value !== 'string' || value.length !== UUID_LENGTH) return false
  const start = out.size
  out.piece(prefix)
  const bytes = out.reserve(UUID_LENGTH + 2)
  let end = out.size
  bytes[end++] = QUOTE
  for (let at = 0; at < UUID_LENGTH; at++) {
    const code = value.charCodeAt(at)
    if (code > 127 || !IS_IN_UUID[code]) {
      out.size = start
      return false
    }
    bytes[end++] = code
  }
  bytes[end++] = QUOTE
  out.size = end
  return true
}

/** Cleans and quotes each distinct text once. `other` takes a value that is no text. */
function repeating(prefix: Piece, clean: (text: string) => string, other = asText): Encoder {
  const encode = memoize((text) => new Piece(prefix.text + JSON.stringify(clean(text))))
  return (out, given) => {
    const value = typeof given === 'string' ? given : other(given)
    if (typeof value === 'string') out.piece(encode(value))
    else member(out, prefix, value)
  }
}

function varying(prefix: Piece): Encoder {
  return (out, value) => {
    if (typeof value !== 'string' || !isPlainText(value)) return member(out, prefix, asText(value))
    out.piece(prefix)
    out.byte(QUOTE)
    out.text(value)
    out.byte(QUOTE)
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

const anyValue: EncoderMaker = (prefix) => (out, value) => member(out, prefix, value)

function asMessage(value: unknown): unknown {
  return isObject(value) ? describeError(value) : asText(value)
}

function asAddress(proxy: unknown): unknown {
  return isObject(proxy) ? (proxy.server ?? proxy.href ?? proxy) : proxy
}

const text: EncoderMaker = (prefix, { name, varies, maxLength = LIMITS.label }) => {
  if (varies) return varying(prefix)
  return repeating(
    prefix,
    (value) => cleanText(value, maxLength),
    name === 'errorMessage' ? asMessage : asText,
  )
}

const ENCODERS: Record<FieldKind, EncoderMaker> = {
  uuid: (prefix) => (out, value) => {
    if (!writeUuid(out, prefix, value)) member(out, prefix, value)
  },
  time: anyValue,
  choice: text,
  text,
  code: text,
  // Left too long for ingest, since two names that were cut could become one.
  name: (prefix) => repeating(prefix, (value) => value.slice(0, 2 * LIMITS.label)),
  proxy: (prefix) => repeating(prefix, cleanProxy, asAddress),
  milliseconds: (prefix) => (out, value) =>
    member(out, prefix, typeof value === 'number' ? Math.round(value) : value),
  count: anyValue,
  boolean: anyValue,
  json: anyValue,
  tags: (prefix) => (out, value) => {
    if (!isMap(value)) return member(out, prefix, value)
    const json = tagsJson(value)
    if (json !== undefined) out.text(prefix.text + json)
  },
  list: (prefix) => (out, value) =>
    member(out, prefix, Array.isArray(value) ? value.slice(0, LIST_LIMITS.count) : value),
}

const FIELD_ENCODERS = Object.fromEntries(
  FIELDS.map((field) => [field.name, ENCODERS[field.kind](new Piece(`,"${field.name}":`), field)]),
) as Record<FieldName, Encoder>

/** The fields that are sent as the entry has them, with nothing filled in. */
const AS_GIVEN = new Map<string, Encoder>(
  FIELDS.filter(({ name, findsAccount }) => !findsAccount && !['id', 'createdAt', 'tags'].includes(name)).map(
    ({ name }) => [name, FIELD_ENCODERS[name]],
  ),
)

const lastNames: string[] = FIELDS.map(() => '')
const lastEncoders: (Encoder | undefined)[] = FIELDS.map(() => undefined)

/** An entry mostly has the keys of the one before it, in the same order, which spares looking them up. */
function encoderAt(place: number, name: string): Encoder | undefined {
  if (place >= lastNames.length) return AS_GIVEN.get(name)
  if (lastNames[place] !== name) {
    lastNames[place] = name
    lastEncoders[place] = AS_GIVEN.get(name)
  }
  return lastEncoders[place]
}

function writeIdentity(out: ByteWriter, id: unknown, createdAt: unknown): void {
  if (id == null && createdAt == null) {
    writeStamp(out)
    return
  }
  const stamp = nextStamp()
  const json = id == null ? `"id":"${stamp.id}"` : `"id":${payloadJson(id) ?? 'null'}`
  if (createdAt == null) out.text(`{"createdAt":"${stamp.createdAt}",${json}`)
  else if (typeof createdAt === 'string' && TIME.test(createdAt))
    out.text(`{${json},"createdAt":"${createdAt}"`)
  else {
    out.text(`{${json}`)
    FIELD_ENCODERS.createdAt(out, createdAt)
  }
}

/** The organization goes in each entry, so that a spooled one keeps it whichever logger delivers it. */
function writeAccountNames(out: ByteWriter, entry: Fields, defaults: EntryDefaults): void {
  const { organizationId, writtenWith } =
    (entry.organizationId ?? entry.writtenWith) == null ? defaults : entry
  FIELD_ENCODERS.platform(out, entry.platform)
  FIELD_ENCODERS.account(out, entry.account)
  FIELD_ENCODERS.organizationId(out, organizationId)
  FIELD_ENCODERS.writtenWith(out, writtenWith)
}

function writeFields(out: ByteWriter, entry: Fields, defaults: EntryDefaults): void {
  writeIdentity(out, entry.id, entry.createdAt)
  // Walking the keys that the entry has is much faster than asking it for each field that it might have.
  let place = 0
  for (const name in entry) encoderAt(place++, name)?.(out, entry[name as FieldName])
  if (entry.accountId == null) writeAccountNames(out, entry, defaults)
  const tags = mergeTags(defaults.tags, entry.tags)
  if (tags != null) FIELD_ENCODERS.tags(out, tags)
  out.byte(CLOSING_BRACE)
}

function isPlain(entry: object): boolean {
  try {
    return Object.getPrototypeOf(entry) === Object.prototype
  } catch {
    return false
  }
}

function tryWrite(out: ByteWriter, entry: Fields, defaults: EntryDefaults): boolean {
  try {
    out.size = 0
    writeFields(out, entry, defaults)
    return true
  } catch {
    return false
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

/** Absent while it is in use: a getter or a callback may log while an entry is being logged. */
let spare: ByteWriter | undefined

/**
 * Gives `use` one line of JSON: a redacted snapshot of the entry, with the `id` and `createdAt` that make a resend
 * harmless. The bytes last only as long as the call. There are none for what is no entry at all.
 */
export function encodeEntry(entry: unknown, defaults: EntryDefaults, use: (line?: Uint8Array) => void): void {
  const out = spare ?? new ByteWriter()
  spare = undefined
  const isWritten =
    isObject(entry) &&
    ((isPlain(entry) && tryWrite(out, entry, defaults)) || tryWrite(out, readable(entry), defaults))
  use(isWritten ? out.bytes.subarray(0, out.size) : undefined)
  spare = out
}
