import { REDACTED } from './limits.ts'
import { memoize } from './memoize.ts'
import { hideNamedSecrets } from './named-secrets.ts'

/** Every rule needs one of these, so text without them is clean after one pass. */
const SECRET_HINT =
  /[:=]|%3[Dd]|eyJ|[Bb]earer |BEARER |Basic |sb_secret_|rok_|[sr]k_live_|gh[pousr]_|AKIA|-----B/

// Secrets known by their shape. Each pattern starts at a boundary or has bounded repeats, so none can blow up.
const SHAPES: [pattern: RegExp, replacement: string][] = [
  [/-----BEGIN [A-Z ]{0,20}PRIVATE KEY-----[\s\S]*?(?:-----END [A-Z ]{0,20}PRIVATE KEY-----|$)/g, REDACTED],
  // A JWT or JWE, even one whose signature was cut off.
  [/(?:(?<![\w-])|(?<=%[\dA-F]{2}))eyJ[\w-]{5,}\.[\w-]+(?:\.[\w-]+){0,3}/g, REDACTED],
  [/\b(?:sb_secret_[\w-]{8,}|(?:rok|[sr]k_live|gh[pousr])_[\w-]{16,}|AKIA[A-Z\d]{16}\b)/g, REDACTED],
  // scheme://user:password@host, where a careless password may hold @, / or #.
  [/(:\/\/)[^\s:/@"'<>[]{0,256}:(?!\d{1,5}[/?#,;)])(?:(?!:\/\/)[^\s"'<>]){1,256}@/g, `$1${REDACTED}@`],
  [/(:\/\/)[^\s:/?#@"'<>,]{1,256}@/g, `$1${REDACTED}@`],
  // The proxy forms user:password@host:port and host:port:user:password.
  [/(?<![^\s"'(=,])[\w.~%+-]{1,128}:(?!\/\/)[^\s"'<>]{1,256}@(?=[\w.-]{1,256}:\d{2,5}\b)/g, `${REDACTED}@`],
  [
    /(?<![\w.:-])([\w.-]{1,256}:\d{2,5}):(?![\da-f]{1,4}:|\d\d\.\d)[\w.~%+@-]{1,128}:[^\s"'<>,)]+/g,
    `$1:${REDACTED}`,
  ],
]
// A scheme and its token with no header name. A plain word, as in "Bearer token missing", is no token.
const BARE_TOKEN =
  /\b([Bb]earer|BEARER|Basic) (?![A-Za-z][a-z]{0,14}(?![\w~+/=-]|\.\w))[\w~+/-]+(?:\.[\w~+/-]+)*=*(?![\w"=])/g
// Playwright's call log repeats what was typed into a field.
const TYPED_TEXT = /\b(fill|type|pressSequentially)\("[^\n]{1,512}"\)/g

const MAX_PASSES = 4

function hideOnce(text: string): string {
  let result = text
  for (const [pattern, replacement] of SHAPES) result = result.replace(pattern, replacement)
  result = hideNamedSecrets(result).replace(BARE_TOKEN, `$1 ${REDACTED}`)
  return /passw|pwd|otp/i.test(result) ? result.replace(TYPED_TEXT, `$1("${REDACTED}")`) : result
}

// Hiding one secret can lay bare another that ran into it.
const hideSecrets = memoize((text: string): string => {
  let result = text
  for (let pass = 0; pass < MAX_PASSES; pass++) {
    const before = result
    result = hideOnce(before)
    if (result === before) break
  }
  return result
})

/** Replaces the secrets in free text and leaves the rest as it was. */
export function withoutSecrets(text: string): string {
  return SECRET_HINT.test(text) ? hideSecrets(text) : text
}
