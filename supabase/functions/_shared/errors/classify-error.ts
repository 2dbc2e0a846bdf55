import { causesOf, field, httpStatusOf, messageOf, textField } from './causes.ts'
import { type ErrorType, typeOfStatus } from './error-types.ts'

const anyOf = (...phrases: string[]): RegExp => new RegExp(phrases.join('|'), 'i')

// The first match wins: a wait for a selector also says "timeout", and a proxy failure also says "connection".
const BY_WORDS: [ErrorType, RegExp][] = [
  [
    'SELECTOR_NOT_FOUND',
    anyOf(
      'waiting for (?:selector|locator|getBy|frameLocator|element to be located)',
      'no (?:element|node) found for|failed to find (?:element|frame)|unable to locate element',
      'NoSuchElement|no such element|StaleElementReference',
      '(?:selector|element)\\b.{0,80}(?:not ?found|matched nothing)',
    ),
  ],
  ['CAPTCHA', anyOf('captcha|turnstile|verify (?:that )?you are (?:a )?human|are you a robot')],
  [
    'PROXY',
    anyOf(
      'ERR_(?:PROXY|TUNNEL|SOCKS|NO_SUPPORTED_PROXIES|MANDATORY_PROXY)|NS_ERROR_\\w*PROXY|UND_ERR_PRX|Proxy\\w*Error',
      'tunneling socket|\\bsocks[45]?\\b|\\bproxy (?:auth|conn|resp|error|refused|failed|timed|server|tunnel)',
      '(?:connect\\w* to|bad|dead) (?:the )?proxy\\b',
    ),
  ],
  ['RATE_LIMIT', anyOf('too many requests|rate.?limit|throttled|quota exceeded')],
  [
    'AUTH_REQUIRED',
    anyOf(
      '\\bunauthori[sz]ed|\\bforbidden|ERR_INVALID_AUTH_CREDENTIALS|not (?:logged|signed) in',
      '(?:login|sign.in|auth|authentication|2fa).(?:is )?required|(?:session|token) (?:has |is )?expired',
    ),
  ],
  ['TIMEOUT', anyOf('timeout|timed.?out|deadline exceeded')],
  [
    'NETWORK',
    anyOf(
      '\\bE(?:CONN[A-Z]+|NOTFOUND|AI_AGAIN|PIPE|PROTO|(?:HOST|NET)(?:UNREACH|DOWN)|ADDRNOTAVAIL)\\b',
      'UND_ERR_(?:SOCKET|CLOSED|RES_CONTENT)|ERR_(?:SSL|TLS|NETWORK|HTTP2|HTTP_CONTENT_LENGTH|STREAM_PREMATURE)|\\bHPE_|CERT_|_CERT\\b',
      'net::ERR_(?!ABORTED|BLOCKED|HTTP_RESPONSE|TOO_MANY_RED)|NS_ERROR_(?:NET|CONNECTION|UNKNOWN_HOST)|UNABLE_TO_VERIFY',
      'socket hang up|stream has been aborted|network ?error|fetch failed|failed to fetch$|error sending request',
      'connection (?:refused|reset|closed before)',
    ),
  ],
]

const CHALLENGE_PAGE =
  /g-recaptcha|h-captcha|cf-turnstile|cf-chl|px-captcha|captcha-delivery|captcha.required/i
// Words inside a URL, a path, a host name or quotes are the site's, and say nothing about the failure.
const QUOTED = /(?<!\S)(?:\S*\/\S*|[\w-]+(?:\.[\w-]+)+(?::\d+)?(?!\S))|"[^"\n]*"|`[^`\n]*`|(?<!\w)'[^'\n]*'/g

function isChallenge(error: unknown): boolean {
  const body =
    textField(error, 'response', 'data') || textField(error, 'response', 'body') || textField(error, 'body')
  return CHALLENGE_PAGE.test(body.slice(0, 100_000))
}

function byWords(error: unknown): ErrorType | undefined {
  // Puppeteer's locators time out with a bare message, whose cause names the action.
  if (/^Locator\.\w+$/.test(messageOf(error))) return 'SELECTOR_NOT_FOUND'
  const message = messageOf(error).slice(0, 1000).replace(QUOTED, ' ')
  // Playwright lists a request's headers under its message. Of its call log, only the wait tells anything.
  const [headline, callLog = ''] = message.split('Call log:')
  const wait = callLog.includes('resolved to') ? '' : (/waiting for \w+/.exec(callLog)?.[0] ?? '')
  const words = [textField(error, 'name'), textField(error, 'code'), wait, headline].join(' ')
  return BY_WORDS.find(([, pattern]) => pattern.test(words))?.[0]
}

function classifyOne(error: unknown): ErrorType | undefined {
  const status = httpStatusOf(error)
  if (status && isChallenge(error)) return 'CAPTCHA'
  const type = byWords(error)
  if (type === 'CAPTCHA' || type === 'PROXY') return type
  // axios reports an aborted request as "canceled", and keeps the reason in its options.
  const reason = field(error, 'config', 'signal', 'reason')
  return typeOfStatus(status ?? 0) ?? type ?? (reason ? byWords(reason) : undefined)
}

/** Whether the connection that failed was the one to this proxy. Most clients report only the address they tried. */
export function isUnreachableProxy(error: unknown, proxy: unknown): boolean {
  if (typeof proxy !== 'string') return false
  return causesOf(error).some((cause) => {
    const call = field(cause, 'syscall')
    if (call === 'getaddrinfo') return proxy.includes(`${field(cause, 'hostname')}:`)
    return call === 'connect' && new RegExp(`:${Number(field(cause, 'port'))}\\b`).test(proxy)
  })
}

/**
 * The kind of failure behind anything thrown by fetch, undici, axios, got, Playwright, Puppeteer or Selenium,
 * or behind a failed `Response`. Follows `cause`, and never throws.
 *
 * @example classifyError(new Error('login failed', { cause: await fetch(url) })) // 'RATE_LIMIT' for a 429
 */
export function classifyError(error: unknown): ErrorType {
  const chain = causesOf(error)
  const axiosProxyPorts = chain.map((cause) => field(cause, 'config', 'proxy', 'port'))
  if (axiosProxyPorts.some((port) => typeof port === 'number' && isUnreachableProxy(error, `:${port}`)))
    return 'PROXY'

  // A wrapper that says only "timeout" or "fetch failed" gives way to a cause that says more.
  const types = chain.map(classifyOne).filter((type) => type !== undefined)
  const specific = types.find((type) => type !== 'TIMEOUT' && type !== 'NETWORK')
  return specific ?? (types.includes('TIMEOUT') ? 'TIMEOUT' : (types[0] ?? 'UNKNOWN'))
}
