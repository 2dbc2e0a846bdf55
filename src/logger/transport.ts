import { CLOCK_HEADER, WRONG_CLOCK } from '../../supabase/functions/_shared/contract/clock.ts'
import { cleanText } from '../../supabase/functions/_shared/redaction/index.ts'
import { describeError } from './errors/describe-error.ts'
import type { Lines } from './lines.ts'
import type { Destination, Settings } from './options.ts'
import { type LoggerError, loggerError } from './stats.ts'

export interface Rejection {
  index: number
  code: string
  message: string
}

export interface Request {
  url: string
  headers: Record<string, string>
  /** Not yet compressed, whatever the headers say. */
  body: Uint8Array<ArrayBuffer>
}

export type Reply = { status: number; retryAfter: string | null; text: string } | { failure: string }

export type Outcome =
  /** Nothing was stored, and the batch must be dated again. */
  | { kind: 'misdated' }
  | { kind: 'stored'; duplicates: number; rejected: Rejection[] }
  /** The server will never take this body, though it may take parts of it. */
  | { kind: 'refused'; code: string; message: string; isTooLarge: boolean }
  | { kind: 'failed'; error: LoggerError; retryAfterMs: number }

interface Body {
  serverTime?: unknown
  accepted?: unknown
  duplicates?: number
  rejected?: Rejection[]
  message?: unknown
  error?: { code?: unknown; message?: unknown }
}

// A mistaken header must not silence the logger for a day.
const MAX_RETRY_AFTER_MS = 15 * 60_000

function retryAfterMs(header: string | null): number {
  if (!header) return 0
  const ms = /^[\d.]+$/.test(header) ? Number(header) * 1000 : Date.parse(header) - Date.now()
  return ms > 0 ? Math.min(ms, MAX_RETRY_AFTER_MS) : 0
}

function parseBody(text: string): Body {
  try {
    return JSON.parse(text) ?? {}
  } catch {
    return {}
  }
}

function isTime(value: unknown): value is number {
  return typeof value === 'number' && value > 0 && value < 1e14
}

function failure(status: number, detail: string, endpoint: string): LoggerError {
  const answer = `${endpoint} answered ${status}${detail && ` (${detail})`}`
  if (status === 401 || status === 403) {
    const advice = "`key` must be the project's secret key or an organization's rok_ key"
    return loggerError('bad_key', `the key was refused: ${answer}. ${advice}`, status)
  }
  if (status >= 500 || status === 408 || status === 425 || status === 429) {
    return loggerError('unavailable', `${answer}; will retry`, status)
  }
  const advice = 'Check `url`, and that the ingest function is deployed'
  return loggerError('bad_url', `${answer}, which is no reply of the ingest function. ${advice}`, status)
}

function outcomeOf(status: number, retryAfter: string | null, body: Body, settings: Settings): Outcome {
  // A login page also answers 200, so only ingest's own reply counts as stored.
  if (status >= 200 && status < 300 && typeof body.accepted === 'number') {
    const rejected = Array.isArray(body.rejected) ? body.rejected : []
    return { kind: 'stored', duplicates: body.duplicates ?? 0, rejected }
  }
  const said = body.error?.message ?? body.message
  const message = typeof said === 'string' ? cleanText(said.replaceAll(settings.key, '[REDACTED]'), 300) : ''
  const code = body.error?.code
  if (code === WRONG_CLOCK && isTime(body.serverTime)) return { kind: 'misdated' }
  if (status === 413) {
    return {
      kind: 'refused',
      code: 'too_large',
      message: message || 'the entry is too large',
      isTooLarge: true,
    }
  }
  if ((status === 400 || status === 422) && typeof code === 'string') {
    return { kind: 'refused', code, message, isTooLarge: false }
  }
  const error = failure(status, message, settings.endpoint)
  return { kind: 'failed', error, retryAfterMs: retryAfterMs(retryAfter) }
}

export function interpret(reply: Reply, settings: Settings): Outcome & { serverTime?: number } {
  if ('failure' in reply) {
    const option = settings.destination ? 'destination' : 'url'
    const message = `cannot reach ${settings.endpoint} (${cleanText(reply.failure, 300)}). Check \`${option}\`; will retry`
    return { kind: 'failed', error: loggerError('unreachable', message), retryAfterMs: 0 }
  }
  const body = parseBody(reply.text)
  const serverTime = isTime(body.serverTime) ? body.serverTime : undefined
  return { ...outcomeOf(reply.status, reply.retryAfter, body, settings), serverTime }
}

/** `unchecked` is the time by the clock that dated the lines, if the server is to refuse them when it is wrong. */
export function toRequest(lines: Lines, unchecked: number | undefined, settings: Settings): Request {
  const headers = {
    apikey: settings.key,
    'content-type': 'application/x-ndjson',
    [CLOCK_HEADER]: `${unchecked ?? 'checked'}`,
    ...(settings.gzip && { 'content-encoding': 'gzip' }),
  }
  return { url: settings.endpoint, headers, body: lines.bytes }
}

function gzip(bytes: Uint8Array<ArrayBuffer>): Promise<ArrayBuffer> {
  return new Response(new Blob([bytes]).stream().pipeThrough(new CompressionStream('gzip'))).arrayBuffer()
}

/** A destination takes all or nothing, so its success reads as a reply that rejects none. */
function handOver(destination: Destination, lines: Uint8Array, signal: AbortSignal): Promise<Reply> {
  return new Promise((resolve, reject) => {
    signal.addEventListener('abort', () => reject(signal.reason))
    destination
      .send(lines)
      .then(() => resolve({ status: 200, retryAfter: null, text: '{"accepted":0}' }), reject)
  })
}

/**
 * Node's `fetch` copies a body of bytes twice, and megabytes of copies set off full garbage collections that cost as
 * much as logging does. It does not copy a stream.
 */
function asStream({ headers, body }: Request): RequestInit {
  const stream = new ReadableStream({
    start(controller): void {
      controller.enqueue(body)
      controller.close()
    },
  })
  return {
    headers: { ...headers, 'content-length': `${body.length}` },
    body: stream,
    duplex: 'half',
  } as RequestInit
}

/** Makes one request, which `abort` ends early. Never rejects. */
export async function post(
  request: Request,
  settings: Settings,
  abort: AbortController,
  isStreamed = false,
): Promise<Reply> {
  const { requestTimeoutMs } = settings
  const timer = setTimeout(
    () => abort.abort(new Error(`no reply in ${requestTimeoutMs} ms`)),
    requestTimeoutMs,
  )
  try {
    if (settings.destination) return await handOver(settings.destination, request.body, abort.signal)
    const response = await (settings.fetch ?? fetch)(request.url, {
      method: 'POST',
      headers: request.headers,
      body: settings.gzip ? await gzip(request.body) : request.body,
      ...(isStreamed && asStream(request)),
      // Following a redirect would hand the key to another host.
      redirect: 'manual',
      signal: abort.signal,
    })
    const text = await response.text()
    return { status: response.status, retryAfter: response.headers.get('retry-after'), text }
  } catch (cause) {
    return { failure: describeError(cause) }
  } finally {
    clearTimeout(timer)
  }
}
