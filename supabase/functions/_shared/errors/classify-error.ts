import { memoize } from '../redaction/memoize.ts'
import { causesOf, field, messageOf, statusField, textField } from './causes.ts'
import { type ErrorType, typeOfStatus } from './error-types.ts'
import { recognizePage } from './pages/recognize-page.ts'
import { replyOf, textOf } from './pages/reply.ts'
import { DECISIVE, OTHERWISE, type Phrases, REFUSALS, SIGNS, SUBJECTS } from './phrases.ts'
import { statusInWords } from './status-in-words.ts'
import { countCharactersRead, shortened, wordsOf } from './words.ts'

const GAP = '(?: [^ ¶]+){0,4} '
const UNSPACED_SCRIPT = /[\u3040-\u9fff\uac00-\ud7af]/

function matcher(table: Phrases[]): (words: string) => ErrorType | undefined {
  const rows = table.map(([type, phrases]) => {
    const spaced = phrases.filter((phrase) => !UNSPACED_SCRIPT.test(phrase))
    const unspaced = phrases.filter((phrase) => UNSPACED_SCRIPT.test(phrase))
    return {
      type,
      spaced: new RegExp(` (?:${spaced.join('|').replaceAll(' ~ ', GAP)})(?= )`),
      unspaced: unspaced.length > 0 ? new RegExp(unspaced.join('|')) : undefined,
    }
  })
  // Without their URLs and addresses, a scraper's errors repeat.
  const findRow = memoize((words: string): number => {
    const isUnspaced = UNSPACED_SCRIPT.test(words)
    return rows.findIndex(
      ({ spaced, unspaced }) => spaced.test(words) || (isUnspaced && unspaced?.test(words)),
    )
  })
  return (words) => rows[findRow(words)]?.type
}

const decisive = matcher(DECISIVE)
const refusal = matcher(REFUSALS)
const otherwise = matcher([...OTHERWISE, ...SUBJECTS])
/** Crawlee says "blocked" of a 401 and a 429 too. */
const PLAIN_STATUSES = new Set([401, 429])

/** The challenge or bot wall in the reply that an error carries, or in the page that its message quotes. */
function wallOf(error: unknown, status: number): ErrorType | undefined {
  try {
    const message = messageOf(error)
    const body = /<(?:html|title|script)\b/i.test(message) ? message : ''
    const response = field(error, 'response') ?? error
    const reply = replyOf(response) ?? {
      status,
      body: textOf(field(response, 'data') ?? field(response, 'body')) || body,
    }
    return reply.body || reply.headers ? recognizePage(reply)?.type : undefined
  } catch {
    // Headers or a body that cannot be read.
    return undefined
  }
}

const CONNECT_FAILED =
  /ECONNREFUSED|ENOTFOUND|EAI_AGAIN|UNREACH|onnection ?refused|(?:annot|ould ?n.t|ould not|ailed to) connect|connect ETIMEDOUT|Connect ?(?:Error|Timeout)|dial tcp/i
const PORT = /(?:[\w\]]:|port[ =])(\d{2,5})\b/
const UNKNOWN_HOST = /(?:ENOTFOUND|EAI_AGAIN) ([\w.-]+)/

/** Whether the connection that failed was the one to this proxy. Most clients report only the address they tried. */
export function isUnreachableProxy(error: unknown, proxy: unknown): boolean {
  if (typeof proxy !== 'string' || proxy === '') return false
  const text = causesOf(error)
    .map((cause) => `${textField(cause, 'code')} ${shortened(messageOf(cause))}`)
    .join('\n')
  if (!CONNECT_FAILED.test(text)) return false
  const host = UNKNOWN_HOST.exec(text)?.[1]
  if (host) return proxy.includes(`${host}:`)
  // Bun and httpx name no address. Behind a proxy, the only connection that a client opens is to the proxy.
  const port = PORT.exec(text.replace(/\bhttps?:\/\/\S+/g, ''))?.[1]
  return port === undefined || new RegExp(`:${port}\\b`).test(proxy)
}

function wordsOfError(error: unknown): string {
  const names = `${textField(error, 'name')} ${textField(error, 'code')}`
  return `${wordsOf(messageOf(error))}¶${wordsOf(names)}`
}

/**
 * The kind of failure behind an error, a failed `Response` or a message, from any language. Follows `cause`, and
 * never throws.
 *
 * @example classifyError(new Error('login failed', { cause: await fetch(url) })) // 'RATE_LIMIT' for a 429
 */
export function classifyError(error: unknown): ErrorType {
  const chain = causesOf(error)
  const axiosProxyPorts = chain.map((cause) => field(cause, 'config', 'proxy', 'port'))
  if (axiosProxyPorts.some((port) => typeof port === 'number' && isUnreachableProxy(error, `:${port}`)))
    return 'PROXY'
  // axios reports an aborted request as "canceled", and keeps the reason in its options.
  chain.push(...chain.map((cause) => field(cause, 'config', 'signal', 'reason')).filter(Boolean))

  // The causes are read as one text, so that a wrapper's "fetch failed" gives way to whichever says most.
  const words = chain.map(wordsOfError).join('¶')
  const status = chain.map(statusField).find(Boolean) ?? statusInWords(words) ?? 0
  const byStatus = typeOfStatus(status)
  const byWords = decisive(words)
  if (byWords === 'PROXY' || byStatus === 'PROXY') return 'PROXY'

  const messages = chain.map((cause) => shortened(messageOf(cause)))
  return (
    (status ? chain.map((cause) => wallOf(cause, status)).find(Boolean) : undefined) ??
    SIGNS.find(([, sign]) => messages.some((message) => sign.test(message)))?.[0] ??
    byWords ??
    (PLAIN_STATUSES.has(status) ? byStatus : refusal(words)) ??
    byStatus ??
    otherwise(words) ??
    'UNKNOWN'
  )
}

/** A failure as an entry tells it. `errorCode` may be a status, a system code or a class's name. */
export interface Failure {
  errorCode?: unknown
  errorMessage?: unknown
  proxyUsed?: unknown
}

/** As `classifyError`, for a failure that came as text. `cause` is whatever else is known of it. */
export function classifyFailure({ errorCode, errorMessage, proxyUsed }: Failure, cause?: string): ErrorType {
  const code = typeof errorCode === 'string' || typeof errorCode === 'number' ? String(errorCode) : ''
  const error = { message: errorMessage, code, status: Number(code), cause }
  return isUnreachableProxy(error, field(proxyUsed, 'server') ?? proxyUsed) ? 'PROXY' : classifyError(error)
}

export type Classifier = typeof classifyFailure

/** About 0.1 s of CPU. Messages that repeat, and their stacks, count for little. */
const BATCH_CHARACTERS = 800_000

function glanceAt(text: unknown): string | undefined {
  if (typeof text !== 'string') return undefined
  if (text.length <= 160) return text
  const lastLines = text.slice(-100).split('\n').slice(-2)
  return [text.slice(0, 60).split('\n', 1)[0], ...lastLines].join('\n')
}

/** A `classifyFailure` for one batch. Once it has read its share of text, it reads only each message's ends. */
export function batchClassifier(): Classifier {
  let left = BATCH_CHARACTERS
  return (failure, cause) => {
    if (left > 0) {
      // Other batches are read between two calls.
      const before = countCharactersRead()
      const type = classifyFailure(failure, cause)
      left -= countCharactersRead() - before
      return type
    }
    const { errorCode, errorMessage, proxyUsed } = failure
    return classifyFailure({ errorCode, errorMessage: glanceAt(errorMessage), proxyUsed }, glanceAt(cause))
  }
}
