import { takesSecret } from './command-lines.ts'
import { countStep } from './effort.ts'
import { OAUTH_NAMES, SECRET_HINT } from './known-secrets.ts'
import { LIMITS, REDACTED, TRUNCATED } from './limits.ts'
import { memoize } from './memoize.ts'
import { plainValue, read, UNREADABLE } from './plain-value.ts'
import { cleanProxy } from './proxy.ts'
import { isCookieName, isSecretName, mayBeGrant } from './secret-names.ts'
import { cleanText } from './text.ts'

/** What a key says about the value under it. */
type Holds = 'data' | 'secret' | 'secretIfText' | 'proxy' | 'headers' | 'namedValue' | 'code'

interface Key {
  /** `"key":`, and the same after a comma. */
  first: string
  next: string
  bytes: number
  holds: Holds
}

interface Walk {
  bytesLeft: number
  /** Set once something did not fit and the mark is written; nothing is added after that. */
  isCut: boolean
  ancestors: object[]
}

const CUT_ITEM = `"${TRUNCATED}"`
const CUT_MEMBER = `${CUT_ITEM}:true`
// Short ASCII with nothing to escape and none of the characters or prefixes that a secret needs.
const NOT_PLAIN = new RegExp(String.raw`[^a-zA-Z\d.,/+#!?()-]|${SECRET_HINT.source}`)
const NOT_ASCII = /[^ -~]/
const encoder = new TextEncoder()

function byteLength(json: string): number {
  return NOT_ASCII.test(json) ? encoder.encode(json).length : json.length
}

function whatKeyHolds(name: string): Holds {
  if (isSecretName(name)) return 'secret'
  if (name === 'value') return 'namedValue'
  if (name === 'code') return 'code'
  if (/^(?:session|tokens)$/i.test(name) || isCookieName(name)) return 'secretIfText'
  if (/prox(?:y|ies)[_-]?(?:url|used|server|list)?$/i.test(name)) return 'proxy'
  return /headers$/i.test(name) ? 'headers' : 'data'
}

const describeName = memoize((name: string): Key => {
  countStep('key')
  const cleaned = cleanText(name, LIMITS.label)
  const first = `${JSON.stringify(cleaned)}:`
  const holds = cleaned !== name && isSecretName(name) ? 'secret' : whatKeyHolds(cleaned)
  return { first, next: `,${first}`, bytes: byteLength(first) + 1, holds }
})

const TWO_DIGITS = /\d\d/
const NOT_PLAIN_KEY = new RegExp(String.raw`[^\w.-]|${SECRET_HINT.source}`)
const ID_IN_KEY = /(?<![a-zA-Z])[\da-f]{6,}(?:-[\da-f]{4,})*(?![a-zA-Z])|\d{3,}/g

/** A map by id has keys that never repeat, such as `review-48213`. They hold what `review-000` does. */
function describeKey(name: string): Key {
  if (name.length < 5 || name.length > 64 || !TWO_DIGITS.test(name) || NOT_PLAIN_KEY.test(name))
    return describeName(name)
  // A cookie's name may be told by the length of its id.
  const holds = isCookieName(name)
    ? describeName(name).holds
    : describeName(name.replace(ID_IN_KEY, '000')).holds
  return { first: `"${name}":`, next: `,"${name}":`, bytes: name.length + 4, holds }
}

function spend(json: string, walk: Walk): string {
  walk.bytesLeft -= json.length
  return json
}

/** Whether text is its own JSON once it is quoted, with nothing to hide or cut. */
export function isPlainText(text: string): boolean {
  return text.length <= LIMITS.label && !NOT_PLAIN.test(text)
}

function writeString(text: string, holds: Holds, walk: Walk): string {
  if (holds === 'secretIfText') return spend(`"${REDACTED}"`, walk)
  if (isPlainText(text)) return spend(`"${text}"`, walk)
  const json = JSON.stringify(holds === 'proxy' ? cleanProxy(text) : cleanText(text, LIMITS.errorMessage))
  walk.bytesLeft -= byteLength(json)
  return json
}

/** With no exponent, as Postgres prints it, so that 1e308 counts as the 309 bytes that are read back. */
function numberJson(value: number): string {
  const size = Math.abs(value)
  if ((size < 1e21 && size >= 1e-6) || size === 0) return `${value}`
  if (!Number.isFinite(value)) return 'null'
  const [digits = '', exponent] = `${size}`.replace('.', '').split('e')
  const power = Number(exponent)
  const plain = power > 0 ? digits.padEnd(power + 1, '0') : `0.${'0'.repeat(-power - 1)}${digits}`
  return value < 0 ? `-${plain}` : plain
}

function namesSecret(name: unknown): boolean {
  return typeof name === 'string' && (isSecretName(name) || isCookieName(name))
}

/** As in a command's arguments, `['curl', '-U', 'user:password']`. */
function followsSecretOption(items: unknown[], index: number): boolean {
  const option = read(items, index - 1)
  if (typeof option !== 'string' || !/^--?[\w-]{1,40}$/.test(option)) return false
  const value = read(items, index)
  return typeof value === 'string' && !value.startsWith('-') && takesSecret(option, value)
}

function writeArray(items: unknown[], holds: Holds, walk: Walk): string {
  // Names and values alternate in Node's `rawHeaders`, and in each pair of `[[name, value], ...]`.
  const alternates = holds === 'headers' || (items.length === 2 && Array.isArray(walk.ancestors.at(-2)))
  let json = '['
  for (let index = 0; index < items.length && !walk.isCut; index++) {
    if (index > 0) json += ','
    walk.bytesLeft--
    const isSecret =
      (alternates && index % 2 === 1 && namesSecret(read(items, index - 1))) ||
      (index > 0 && followsSecretOption(items, index))
    const item = write(isSecret ? REDACTED : read(items, index), holds, walk) ?? spend('null', walk)
    json += overflows(walk) ? CUT_ITEM : item
  }
  return `${json}]`
}

/** `{ name: 'Cookie', value }`, as HAR files and browser drivers list headers, or a cookie itself. */
function isSecretPair(fields: object): boolean {
  const name = read(fields, 'name')
  return namesSecret(name) || namesSecret(read(fields, 'key')) || (name !== undefined && 'httpOnly' in fields)
}

function isOauthCode(fields: object, code: unknown): boolean {
  return typeof code === 'string' && mayBeGrant(code) && OAUTH_NAMES.some((name) => name in fields)
}

function writeFields(fields: object, walk: Walk): string {
  let json = ''
  for (const name of Object.keys(fields)) {
    const value = read(fields, name)
    if (value === undefined || typeof value === 'function' || typeof value === 'symbol') continue
    const key = describeKey(name)
    const isSecret =
      key.holds === 'secret' ||
      (key.holds === 'namedValue' && isSecretPair(fields)) ||
      (key.holds === 'code' && isOauthCode(fields, value))
    walk.bytesLeft -= key.bytes
    const member = write(isSecret ? REDACTED : value, key.holds, walk) ?? spend('null', walk)
    if (overflows(walk)) json += json === '' ? CUT_MEMBER : `,${CUT_MEMBER}`
    else json += (json === '' ? key.first : key.next) + member
    if (walk.isCut) break
  }
  return `{${json}}`
}

/** True once, for the first value that does not fit. */
function overflows(walk: Walk): boolean {
  if (walk.bytesLeft >= 0 || walk.isCut) return false
  walk.isCut = true
  return true
}

function writeObject(value: object, holds: Holds, walk: Walk): string | undefined {
  const { ancestors } = walk
  if (ancestors.includes(value)) return spend('"[circular]"', walk)
  if (ancestors.length >= LIMITS.depth) return spend(CUT_ITEM, walk)

  ancestors.push(value)
  try {
    const isPlain = Array.isArray(value) || (value.constructor === Object && !('toJSON' in value))
    const data = isPlain ? value : plainValue(value)
    if (typeof data !== 'object' || data === null) return write(data, holds, walk)
    walk.bytesLeft -= 2
    if (walk.bytesLeft < 0) return CUT_ITEM
    return Array.isArray(data) ? writeArray(data, holds, walk) : writeFields(data, walk)
  } catch {
    // A revoked Proxy, or a `toJSON` that throws.
    return spend(`"${UNREADABLE}"`, walk)
  } finally {
    ancestors.pop()
  }
}

function write(value: unknown, holds: Holds, walk: Walk): string | undefined {
  switch (typeof value) {
    case 'string':
      return writeString(value, holds, walk)
    case 'number':
      return spend(numberJson(value), walk)
    case 'boolean':
      return spend(value ? 'true' : 'false', walk)
    case 'bigint':
      return writeString(`${value}`, 'data', walk)
    case 'object':
      return value === null ? spend('null', walk) : writeObject(value, holds, walk)
    default:
      return undefined
  }
}

/**
 * JSON text for any value, with secrets removed at every depth, within `LIMITS` and valid as Postgres jsonb.
 * Never throws. As with `JSON.stringify`, a function, a symbol or `undefined` gives `undefined`.
 *
 * @example payloadJson({ id: 7n, headers: { Cookie: 'sid=1' } }) // '{"id":"7","headers":{"Cookie":"[REDACTED]"}}'
 */
export function payloadJson(value: unknown): string | undefined {
  const walk: Walk = { bytesLeft: LIMITS.payloadBytes - CUT_MEMBER.length - 1, isCut: false, ancestors: [] }
  const json = write(value, 'data', walk)
  return overflows(walk) ? CUT_ITEM : json
}
