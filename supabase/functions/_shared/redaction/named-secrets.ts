import { countStep } from './effort.ts'
import { FOREIGN_NAMES, OAUTH_NAMES, QUERY_NAMES } from './known-secrets.ts'
import { REDACTED } from './limits.ts'
import { isCookieName, isProse, isSecretName, mayBeGrant } from './secret-names.ts'

// `name=`, `name: `, `"name":`, `user[name]=` and the percent-encoded `name%3D`. The separator is found first and
// the name read backwards from it, which is several times faster than trying each word.
const ASSIGNMENT = new RegExp(
  String.raw`(=>|[:=：]|%3D)(?<=(?:(?<![\w%-])|(?<=%[\dA-F]{2}|\\[nr]))((${FOREIGN_NAMES.join('|')}|[\w-]{1,64})(?:\\{0,3}["']|\]|%5D)?[ \t]{0,3})\1)[ \t]{0,8}`,
  'gi',
)
const SECRET_IN_QUERY = new RegExp(`^(?:${QUERY_NAMES.join('|')})$`, 'i')
// What comes before the value in `<input name="csrf" value="…">` and `{"name":"Cookie","value":"…"}`.
const FIELD_NAME = /\bname["']?[:=] ?["']([\w.-]+)["'][^<>{}]*$/
// What stands around the value of a cookie that a browser driver or Python's cookie jar has printed.
const COOKIE_FIELD = /\b(?:httpOnly|sameSite)["']?:|Cookie\(version=/
const OAUTH_PARAMETER = new RegExp(
  String.raw`\b(?:${OAUTH_NAMES.join('|')})["']?[:=]|(?:oauth|callback)\w*/?[?#]`,
)
const CODE = /["']?[\w./%~!*-]+/y

const QUOTE = /\\{0,3}["'`]/y
const WORD = /[^\s"'`<>]+/y
const QUERY_VALUE = /[^\s&#"'`<>\\]+/y
const FORM_VALUE = /[^\s&"'`<>]+/y
const JSON_LITERAL = /[^\s,}\]]+/y
const ENCODED_VALUE = /(?:(?!%26)[^\s&"'`<>\\])+/y
const REST_OF_LINE = /(?:(?!\\[rn])[^\r\n])+/y
const SCHEME_WITH_PARAMETERS = /(?:digest|oauth|hawk|aws4-[\w-]+) /iy
const SCHEME_AND_TOKEN = /(?:bearer|basic|token|negotiate|ntlm|api-?key|bot|jwt) +[^\s"'`<>\\,;]+/iy
// Any other scheme, with its token or its parameters.
const UNKNOWN_SCHEME =
  /([a-z][\w.-]{0,31}) +(?:[\w-]+=(?:"[^"\r\n]*"|[^\s"',]+)(?:[,;]? ?[\w-]+=(?:"[^"\r\n]*"|[^\s"',]+))*|([^\s"'`<>\\,;()]+))/iy
const COOKIES =
  /[^\s=;]{1,256}=(?:"[^"\r\n]*"|[^\s;"'\\]*)(?:; ?[^\s=;"'\\]{1,256}(?:=(?:"[^"\r\n]*"|[^\s;"'\\]*))?)*/y
const ESCAPED_LINE_BREAK = /\\[rn]/
const CLOSING_PUNCTUATION = '.,;:)]}'

interface Assignment {
  /** Where the name starts. */
  index: number
  /** From the name up to the value. */
  whole: string
  name: string
  separator: string
}

function nextAssignment(text: string): Assignment | undefined {
  const match = ASSIGNMENT.exec(text)
  if (!match) return undefined
  countStep('name')
  // Destructuring would start an iterator for each match.
  const head = match[2] ?? ''
  return {
    index: match.index - head.length,
    whole: head + match[0],
    name: match[3] ?? '',
    separator: match[1] ?? '',
  }
}

function matchAt(pattern: RegExp, text: string, start: number): string {
  pattern.lastIndex = start
  return pattern.test(text) ? text.slice(start, pattern.lastIndex) : ''
}

/** The end of a quoted value, or of the line if the quote is never closed. */
function closingQuote(text: string, start: number, quote: string): number {
  for (let at = start; at < text.length; at++) {
    if (text.startsWith(quote, at) || text[at] === '\n') return at
    if (text[at] === '\\') at++
  }
  return text.length
}

function closingBracket(text: string, start: number): number {
  let depth = 0
  for (let at = start; at < text.length; at++) {
    const char = text[at]
    if (char === '"') at = closingQuote(text, at + 1, '"')
    else if (char === '\\') at++
    else if (char === '[' || char === '{') depth++
    else if ((char === ']' || char === '}') && --depth === 0) return at + 1
  }
  return text.length
}

/** A value in a sentence leaves the sentence its punctuation. */
function trimValue(value: string): string {
  const lineBreak = value.search(ESCAPED_LINE_BREAK)
  let end = lineBreak > 0 ? lineBreak : value.length
  while (end > 0 && CLOSING_PUNCTUATION.includes(value.charAt(end - 1))) end--
  return value.slice(0, end)
}

function isInQuery(text: string, nameStart: number): boolean {
  return /(?:[?&]|&amp;|%3F|%26)$/i.test(text.slice(Math.max(0, nameStart - 5), nameStart))
}

function startsLine(text: string, nameStart: number): boolean {
  if (nameStart === 0) return text.includes('\n')
  return /(?:\n|\\n)[ \t>-]*$/.test(text.slice(Math.max(0, nameStart - 12), nameStart))
}

function schemeAndToken(text: string, start: number): string {
  UNKNOWN_SCHEME.lastIndex = start
  const [whole = '', scheme = '', token = 'token'] = UNKNOWN_SCHEME.exec(text) ?? []
  return isProse(scheme) || isProse(token) ? '' : whole
}

/** The unquoted value that follows an assignment; empty if there is nothing to hide. */
function bareValue(text: string, assignment: Assignment): string {
  const { whole, name, separator } = assignment
  const start = assignment.index + whole.length
  if (separator === '=' && isInQuery(text, assignment.index))
    return trimValue(matchAt(QUERY_VALUE, text, start))
  if (separator.startsWith('%')) return matchAt(ENCODED_VALUE, text, start)

  const isHeader = /(?:cookies?|authorization)$/i.test(name)
  const isWholeLine = isHeader && (startsLine(text, assignment.index) || /^set-cookie$/i.test(name))
  if (isWholeLine || matchAt(SCHEME_WITH_PARAMETERS, text, start)) return matchAt(REST_OF_LINE, text, start)
  const credentials =
    matchAt(SCHEME_AND_TOKEN, text, start) ||
    (isHeader && matchAt(COOKIES, text, start)) ||
    (/authorization$/i.test(name) && schemeAndToken(text, start))
  if (credentials) return trimValue(credentials)
  if (separator === '=') return trimValue(matchAt(FORM_VALUE, text, start))

  const isCssSelector = /[#.]/.test(text.charAt(assignment.index - 1)) && whole.endsWith(':')
  const value = trimValue(matchAt(/["']/.test(whole) ? JSON_LITERAL : WORD, text, start))
  return isCssSelector || isProse(value) ? '' : value
}

function valueRange(text: string, assignment: Assignment): [start: number, end: number] {
  const start = assignment.index + assignment.whole.length
  const quote = matchAt(QUOTE, text, start)
  if (quote) return [start + quote.length, closingQuote(text, start + quote.length, quote)]
  if (text[start] === '[' || text[start] === '{') return [start, closingBracket(text, start)]
  return [start, start + bareValue(text, assignment).length]
}

/** The text around an assignment, as far as the object that it is in. */
function surroundings(text: string, at: number): string {
  countStep('surroundings')
  const before = text.slice(Math.max(0, at - 200), at)
  return before.slice(before.lastIndexOf('{') + 1) + text.slice(at, at + 1200).split('}', 1)[0]
}

function isSecretField(text: string, at: number): boolean {
  countStep('surroundings')
  const field = FIELD_NAME.exec(text.slice(Math.max(0, at - 100), at))?.[1]
  if (field === undefined) return false
  return isSecretName(field) || isCookieName(field) || COOKIE_FIELD.test(surroundings(text, at))
}

function isOauthCode(text: string, assignment: Assignment): boolean {
  const code = matchAt(CODE, text, assignment.index + assignment.whole.length).replace(/^["']/, '')
  const isQuery = isInQuery(text, assignment.index)
  if (code.length >= 16 && isQuery) return true
  if (!mayBeGrant(code)) return false
  const near = surroundings(text, assignment.index)
  return OAUTH_PARAMETER.test(isQuery ? (near.split(/\s/).find((url) => url.includes(code)) ?? '') : near)
}

function namesSecret(text: string, assignment: Assignment): boolean {
  const { whole, name, separator } = assignment
  if (isSecretName(name)) return true
  if (name === 'value' || name === 'content') return isSecretField(text, assignment.index)
  if (name === 'code') return isOauthCode(text, assignment)
  // "DataDome: blocked" is a sentence, and `'datadome': '…'` a cookie.
  if (separator === ':')
    return matchAt(QUOTE, text, assignment.index + whole.length) !== '' && isCookieName(name)
  return isCookieName(name) || (SECRET_IN_QUERY.test(name) && isInQuery(text, assignment.index))
}

/** Hides the values that text itself names as secret: in headers, queries, forms and embedded JSON. */
export function hideNamedSecrets(text: string): string {
  let result = ''
  let copied = 0
  ASSIGNMENT.lastIndex = 0
  for (let assignment = nextAssignment(text); assignment; assignment = nextAssignment(text)) {
    if (!namesSecret(text, assignment)) continue
    countStep('secret')
    const [start, end] = valueRange(text, assignment)
    if (end <= start) continue
    result += text.slice(copied, start) + REDACTED
    copied = end
    ASSIGNMENT.lastIndex = end
  }
  return result + text.slice(copied)
}
