import { memoize } from './memoize.ts'

// A name is judged by how it ends: `accessToken` is a token, while `tokenCount` is a count.
const SECRET_ENDING = new RegExp(
  `(?:${[
    'passwords?|passwd|passphrase|passcode|pwd|secrets?|credentials?|authorization|bearer',
    'token|(?:access|refresh|auth|api|session)tokens|jwt|cookies?|cookiejar|csrf|xsrf',
    '(?:api|access|secret|private|auth|session|signing|encryption|license|subscription|role|master)keys?',
    'sessionid|sessid|(?:otp|2fa|mfa|auth|verification|recovery|backup|security)codes?|cardnumber',
  ].join('|')})$`,
)
// Too short to match inside a word: `bypass`, `oauth` and `spin` are no secrets.
const SECRET_LAST_WORD = /(?:^| )(?:pass|pw|auth|otp|totp|cvv|cvc|sid)$|^(?:pin|pin code|creds)$/
// Words after a secret's name that still mean the secret itself.
const SAME_THING =
  /(?: (?:value|hash|header|string|str|raw|plain|text|b64|base64|confirm|confirmation|again|v?\d+))+$/
const HARMLESS =
  /^(?:has|is|use|with|needs|requires) |(?:page|next|continuation|pagination|cursor|cancel) token$/

function words(name: string): string {
  return name
    .replace(/([a-z\d])([A-Z])|([a-zA-Z]{2})(\d+)$/g, '$1$3 $2$4')
    .toLowerCase()
    .replace(/[^a-z\d]+/g, ' ')
    .trim()
}

/** Whether a key, header or parameter of this name holds a secret, in any casing or spelling style. */
export const isSecretName = memoize((name: string): boolean => {
  const spelled = words(name.slice(-100)).replace(SAME_THING, '')
  if (HARMLESS.test(spelled)) return false
  return SECRET_LAST_WORD.test(spelled) || SECRET_ENDING.test(spelled.replaceAll(' ', ''))
})
