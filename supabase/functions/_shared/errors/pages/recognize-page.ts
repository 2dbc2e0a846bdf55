import { LOGIN_OPERATION, LOGIN_SIGNS, LOGIN_URL } from './login-signs.ts'
import { MAX_BODY, type Reply } from './reply.ts'
import { MAX_WALL_TEXT, type Sign } from './sign.ts'
import { type PageParts, splitHtml } from './split-html.ts'
import { WALL_SIGNS } from './wall-signs.ts'

const MAX_URL = 4000
const compiled = new Map<string, RegExp>()

function matches(pattern: string | undefined, text: string | undefined): boolean {
  if (pattern === undefined) return true
  const expression = compiled.get(pattern) ?? new RegExp(pattern, 'i')
  compiled.set(pattern, expression)
  return text !== undefined && expression.test(text)
}

function holds(sign: Sign, { status = 200, headers, url }: Reply, parts: PageParts): boolean {
  const needsShortText = status < 400 && (sign.heading ?? sign.text ?? sign.markup) !== undefined
  return (
    parts.text.length <= (sign.maxText ?? (needsShortText ? MAX_WALL_TEXT : Infinity)) &&
    (!sign.statuses || sign.statuses.includes(status)) &&
    (!sign.header || matches(sign.header[1], headers?.[sign.header[0]])) &&
    matches(sign.url, url?.slice(0, MAX_URL)) &&
    (!sign.heading || parts.headings.some((heading) => matches(sign.heading, heading))) &&
    matches(sign.text, parts.text) &&
    matches(sign.markup, parts.markup) &&
    !(sign.unless && matches(sign.unless, parts.markup))
  )
}

/** Whether a body of this kind can be a wall. JSON that is served as a success is the site's data. */
export function mayBeWall({ status = 200, headers }: Reply): boolean {
  const type = headers?.['content-type']
  return !type || (status >= 400 ? /html|json|text\/plain/i : /html/i).test(type)
}

/** A redirect that the client did not follow is judged by where it leads. */
function followed(reply: Reply): Reply {
  const { status = 200, headers } = reply
  const isRedirect = status >= 300 && status < 400 && headers?.location
  return isRedirect ? { status, headers, url: headers.location, redirected: true } : reply
}

export interface Operation {
  operationType?: string
  /** Whether a login page is expected. By default the operation's name decides. */
  isLoginAttempt?: boolean
}

/** The challenge, bot wall or login page that came in place of what the operation asked for, if one did. */
export function recognizePage(
  given: Reply,
  { operationType, isLoginAttempt }: Operation = {},
): Sign | undefined {
  const reply = followed(given)
  const { status = 200, body = '' } = reply
  const isData = !mayBeWall(reply) || (status < 400 && /^\s*[{[]/.test(body))
  const parts = splitHtml(isData ? '' : body.slice(0, MAX_BODY))
  const wall = WALL_SIGNS.find((sign) => holds(sign, reply, parts))
  if (wall || status >= 400) return wall
  const wasAskedFor = reply.redirected === false && matches(LOGIN_URL, reply.url)
  if (wasAskedFor || (isLoginAttempt ?? matches(LOGIN_OPERATION, operationType))) return undefined
  return LOGIN_SIGNS.find((sign) => holds(sign, reply, parts))
}
