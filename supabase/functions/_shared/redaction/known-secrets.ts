// What is known about secrets, as data. Patterns keep to what Python's `re` also reads, as ASCII: a look-behind has
// one width. Each starts at a boundary or has bounded repeats, so that matching stays linear.
import { REDACTED } from './limits.ts'

/** How a secret's name ends, in lower case and without separators: `accessToken` is a token, `tokenCount` a count. */
export const NAME_ENDINGS = [
  'passwords?|passwd|passphrase|passcode|pwd|secrets?|credentials?|authorization|bearer',
  'token|(?:access|refresh|auth|api|session)tokens|jwt|cookies?|cookiejar|csrf|xsrf',
  '(?:api|access|secret|private|auth|session|signing|encryption|license|subscription|role|master)keys?',
  '(?:client|consumer|app|account|captcha|solver)key',
  'sessionid|sessid|(?:otp|2fa|mfa|auth|authorization|verification|recovery|backup|security)codes?|codeverifier|cardnumber',
  '(?:captcha|turnstile|saml)response|cfclearance',
  'passwort|kennwort|motdepasse|contrasena|senha|wachtwoord',
]
/** Too short to match inside a word: `bypass`, `oauth` and `spin` are no secrets. */
export const NAME_LAST_WORDS = ['pass', 'pw', 'auth', 'otp', 'totp', 'cvv', 'cvc', 'sid']
export const WHOLE_NAMES = ['pin', 'pin code', 'creds']
/** "Password" and its like, where they are not written in ASCII words. */
export const FOREIGN_NAMES = [
  '비밀 ?번호(?: ?확인)?|비번|패스워드|암호|인증 ?번호|토큰',
  '密码|密碼|口令|パスワード|暗証番号',
  '[Пп]ароль|[Cc]ontraseña|[Hh]asło|[Şş]ifre|[Mm]ật khẩu|[Mm]ot de passe',
]
/** Words after a secret's name that still mean the secret itself. */
export const NAME_SUFFIXES = [
  'value|hash|header|string|str|raw|plain|text|b64|base64|confirm|confirmation|again',
  String.raw`v?\d+`,
]
export const HARMLESS_NAMES = [
  '^(?:has|is|use|with|needs|requires) ',
  '(?:page|next|continuation|pagination|cursor|cancel) token$',
]
/** Ordinary words elsewhere, but credentials in a URL's query. */
export const QUERY_NAMES = ['key', 'sig', 'ticket', String.raw`[\w-]*signature`]

/** Cookies that carry a login or a bot wall's clearance, spelled exactly. They are secret with no `Cookie:` before them. */
export const COOKIE_NAMES = [
  // Frameworks
  String.raw`[Ss]ession|SESSION|[\w-]*[_-](?:session|sess|ses|SESSION|SESS|SES)|S?SESS[\da-f]{32}|ASPSESSIONID\w+|ASPXAUTH|AWSALB\w*`,
  String.raw`__(?:Secure|Host)-[\w-]+|remember_(?:me|web_\w+)|wordpress_(?:logged_in|sec)_\w+`,
  // Bot walls
  String.raw`__cf_bm|_cfuvid|datadome|_abck|ak_bmsc|bm_s[vz]?|_px(?:\d|hd|vid)?|reese84|(?:incap_ses|visid_incap)_\w+|KP_UIDz[\w-]*`,
  // Platforms
  String.raw`NID_(?:AUT|JKL)|[HSO]SID|S?APISID|LOGIN_INFO|li_at|xs|datr|ct0|SESSDATA|SUBP?|sessionid_\w+|sid_tt|(?:sess-at|at|x)-(?:main|acb\w+)|TASID|bkng`,
]

/** `code` is OAuth's where one of these is near. */
export const OAUTH_NAMES = ['grant_type', 'redirect_uri', 'client_id', 'state']

/** What follows a secret's name in a sentence and is no secret: "Invalid token: expired" explains a failure. */
export const PROSE_WORDS = [
  'expired|invalid|missing|required|requires|incorrect|wrong|failed|denied|revoked|empty|not?|none|null|undefined|true|false',
  'the|an?|must|is|was|and|or|for|to|in|with|option|flag|argument',
]

/** How tokens of a known make begin, and what follows. */
export const TOKENS: [prefix: string, rest: string][] = [
  ['sb_secret_', String.raw`[\w-]{8,}`],
  ['rok_|[sr]k_live_|gh[pousr]_|github_pat_|apify_(?:api|proxy)_', String.raw`[\w-]{16,}`],
  ['xox[abeprs]-', String.raw`\d[\w-]{16,}`],
  ['sk-(?:proj|ant)-', String.raw`[\w-]{32,}`],
  ['AKIA', String.raw`[A-Z\d]{16}\b`],
  ['AIza', String.raw`[\w-]{35}`],
  [String.raw`ya29\.`, String.raw`[\w-]{20,}`],
]

/** Any secret in text has one of these, so most text is known to be clean at once. Keep it short: `log()` runs it. */
export const SECRET_HINT =
  /[:=：<\t비패]|%3[Dd]|-(?:-|(?<![^\s"']-)[a-zA-Z])|_(?:(?<=secret_)|(?<=rok_|pat_|gh._)|(?<=live_|pify_))|sk-|xox|eyJ|A[KI][Iz]|ya29|earer |EARER |Basic |s\/[T\d]/

export interface Shape {
  /** A quick test that any text with this shape passes. */
  hint: RegExp
  pattern: RegExp
  replacement: string
}

/** Secrets known by their shape, hidden in this order. */
export const SHAPES: Shape[] = [
  {
    hint: /-----B/,
    pattern: /-----BEGIN [A-Z ]{0,20}PRIVATE KEY-----[\s\S]*?(?:-----END [A-Z ]{0,20}PRIVATE KEY-----|$)/g,
    replacement: REDACTED,
  },
  // A JWT or JWE, even one whose signature was cut off.
  {
    hint: /eyJ/,
    pattern: /(?:(?<![\w-])|(?<=%[\dA-F]{2}))eyJ[\w-]{5,}\.[\w-]+(?:\.[\w-]+){0,3}/g,
    replacement: REDACTED,
  },
  {
    hint: new RegExp(TOKENS.map(([prefix]) => prefix).join('|')),
    pattern: new RegExp(
      String.raw`\b(?:${TOKENS.map(([prefix, rest]) => `(?:${prefix})${rest}`).join('|')})`,
      'g',
    ),
    replacement: REDACTED,
  },
  // A Telegram bot's token, and the webhooks of Slack and Discord.
  {
    hint: /\/bot\d|\d:AA/,
    pattern: /(\/bot)\d{3,16}(?::|%3A)[\w-]{6,}|\b\d{6,16}:AA[\w-]{30,}/g,
    replacement: `$1${REDACTED}`,
  },
  {
    hint: /\/services\/T|\/api\/(?:v\d+\/)?webhooks\//,
    pattern:
      /(\/services\/T[A-Z\d]{2,16}\/B[A-Z\d]{2,16}\/|\/api\/(?:v\d+\/)?webhooks\/\d{6,22}\/)[\w-]{12,}/g,
    replacement: `$1${REDACTED}`,
  },
  // scheme://user:password@host, where a careless password may hold @, / or #.
  {
    hint: /@/,
    pattern: /(:\/\/)[^\s:/@"'<>[]{0,256}:(?!\d{1,5}[/?#,;)])(?:(?!:\/\/)[^\s"'<>]){1,256}@/g,
    replacement: `$1${REDACTED}@`,
  },
  { hint: /@/, pattern: /(:\/\/)[^\s:/?#@"'<>,]{1,256}@/g, replacement: `$1${REDACTED}@` },
  // The proxy forms user:password@host:port, host:port@user:password and host:port:user:password.
  {
    hint: /@[\w.-]{1,256}:\d\d/,
    pattern: /(?<![\w.~%+/@-])(?<!\w:)[\w.~%+-]{1,128}:(?!\/\/)[^\s"'<>]{1,256}@(?=[\w.-]{1,256}:\d{2,5}\b)/g,
    replacement: `${REDACTED}@`,
  },
  {
    hint: /:\d{2,5}[:@]/,
    pattern:
      /(?<![\w.:-])([\w.-]{1,256}:\d{2,5}[:@])(?![\da-f]{1,4}:|\d\d\.\d|\d\d[+-]\d\d:\d\d)[\w.~%+@-]{1,128}:[^\s"'<>,)]*[^\s"'<>,)\]}]/g,
    replacement: `$1${REDACTED}`,
  },
  // Python's `<Cookie name=value for host/>`, `<Morsel: name=value>` and `<SimpleCookie: name='value'>`.
  {
    hint: /<(?:Cookie|Morsel)/,
    pattern: /(<(?:Cookie|Morsel:) [^\s=]{1,256}=)(?:(?! for |>)[^\n])+/g,
    replacement: `$1${REDACTED}`,
  },
  { hint: /<\w{4,6}Cookie: /, pattern: /(<(?:Simple|Base)Cookie: )[^>\n]+/g, replacement: `$1${REDACTED}` },
  // A line of cookies.txt.
  {
    hint: /(?:TRUE|FALSE)\t/,
    pattern: /(\t(?:TRUE|FALSE)\t\d{0,20}\t[^\t\n]{1,256}\t)[^\r\n]+/g,
    replacement: `$1${REDACTED}`,
  },
  // "The password is …" in Korean, where what follows has a letter and a digit.
  {
    hint: /비밀번호|비번|패스워드/,
    pattern:
      /((?:비밀번호|비번|패스워드)[는은가이]? ["']?)(?=[!-~]{0,64}\d)(?=[!-~]{0,64}[A-Za-z])[!#-&(-~]{6,}/g,
    replacement: `$1${REDACTED}`,
  },
]

/** Shapes to look for once named secrets are hidden. */
export const LAST_SHAPES: Shape[] = [
  // A scheme and its token with no header name. A plain word, as in "Bearer token missing", is no token.
  {
    hint: /[Bb]earer |BEARER |Basic /,
    pattern:
      /\b([Bb]earer|BEARER|Basic) (?![A-Za-z][a-z]{0,14}(?![\w~+/=-]|\.\w))[\w~+/-]+(?:\.[\w~+/-]+)*=*(?![\w"=])/g,
    replacement: `$1 ${REDACTED}`,
  },
]

/** A command's options that take a secret without naming one, with what the value must hold to be one. */
export const OPTIONS: [options: string[], value: RegExp][] = [
  [['-u', '-U', '--user', '--proxy-user', '-a', '--proxy-cred'], /^(?!\w+:\/\/|\d+:\d+$)[^:]*:./],
  [['-b'], /=/],
]
