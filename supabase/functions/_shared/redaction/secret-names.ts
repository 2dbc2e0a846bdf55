import {
  COOKIE_NAMES,
  FOREIGN_NAMES,
  HARMLESS_NAMES,
  NAME_ENDINGS,
  NAME_LAST_WORDS,
  NAME_SUFFIXES,
  PROSE_WORDS,
  WHOLE_NAMES,
} from './known-secrets.ts'
import { memoize } from './memoize.ts'

const ENDING = new RegExp(`(?:${NAME_ENDINGS.join('|')})$`)
const LAST_WORD = new RegExp(`(?:^| )(?:${NAME_LAST_WORDS.join('|')})$|^(?:${WHOLE_NAMES.join('|')})$`)
const FOREIGN = new RegExp(`(?:${FOREIGN_NAMES.join('|')})$`)
const SUFFIXES = new RegExp(`(?: (?:${NAME_SUFFIXES.join('|')}))+$`)
const HARMLESS = new RegExp(HARMLESS_NAMES.join('|'))
const COOKIE = new RegExp(`^(?:${COOKIE_NAMES.join('|')})$`)
const PROSE = new RegExp(String.raw`^(?:${PROSE_WORDS.join('|')}|\W*)$`, 'i')
/** No name of a secret is without two letters in a row. */
const TWO_LETTERS = /[^\d_ -]{2}/

function words(name: string): string {
  return name
    .replace(/([a-z\d])([A-Z])|([a-zA-Z]{2})(\d+)$/g, '$1$3 $2$4')
    .toLowerCase()
    .replace(/[^a-z\d]+/g, ' ')
    .trim()
}

const namesSecret = memoize((name: string): boolean => {
  const spelled = words(name).replace(SUFFIXES, '')
  if (HARMLESS.test(spelled)) return false
  return LAST_WORD.test(spelled) || ENDING.test(spelled.replaceAll(' ', '')) || FOREIGN.test(name)
})

/** Whether a key, header or parameter of this name holds a secret, in any casing or spelling style. */
export function isSecretName(name: string): boolean {
  return TWO_LETTERS.test(name) && namesSecret(name.slice(-100))
}

/** Whether this is a session or clearance cookie's name. Some are ordinary words too, so only text under one is secret. */
export function isCookieName(name: string): boolean {
  return name.length <= 100 && COOKIE.test(name)
}

/** Whether what follows a secret's name is a word of the sentence. */
export function isProse(value: string): boolean {
  return PROSE.test(value)
}

/** Whether a `code` near OAuth's other parameters is a grant, and not a status, a country or an error's name. */
export function mayBeGrant(code: string): boolean {
  return code.length >= 6 && !/^(?:[A-Z_]+|[a-z]+(?:_[a-z]+)+|\[REDACTED\])$/.test(code)
}
