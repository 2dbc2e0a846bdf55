import { cleanText } from '../../supabase/functions/_shared/redaction/index.ts'
import { describeError } from './errors/describe-error.ts'
import { type LoggerError, loggerError } from './ledger.ts'
import type { Lines } from './lines.ts'
import type { Settings } from './options.ts'

export interface Rejection {
  index: number
  code: string
  message: string
}

export type Outcome =
  | { kind: 'stored'; duplicates: number; rejected: Rejection[] }
  /** The server will never take this body, though it may take parts of it. */
  | { kind: 'refused'; code: string; message: string; isTooLarge: boolean }
  | { kind: 'failed'; error: LoggerError; retryAfterMs: number }

interface Reply {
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

function parseReply(text: string): Reply {
  try {
    return JSON.parse(text) ?? {}
  } catch {
    return {}
  }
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

function interpret(response: Response, reply: Reply, settings: Settings): Outcome {
  const { status } = response
  // A login page also answers 200, so only ingest's own reply counts as stored.
  if (response.ok && typeof reply.accepted === 'number') {
    const rejected = Array.isArray(reply.rejected) ? reply.rejected : []
    return { kind: 'stored', duplicates: reply.duplicates ?? 0, rejected }
  }
  const said = reply.error?.message ?? reply.message
  const message = typeof said === 'string' ? cleanText(said.replaceAll(settings.key, '[REDACTED]'), 300) : ''
  const code = reply.error?.code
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
  return { kind: 'failed', error, retryAfterMs: retryAfterMs(response.headers.get('retry-after')) }
}

function gzip(bytes: Uint8Array<ArrayBuffer>): Promise<ArrayBuffer> {
  return new Response(new Blob([bytes]).stream().pipeThrough(new CompressionStream('gzip'))).arrayBuffer()
}

/** Makes one request, which `abort` ends early, and says what came of it. Never rejects. */
export async function send(
  lines: Lines,
  settings: Settings,
  abort = new AbortController(),
): Promise<Outcome> {
  const { endpoint, key, requestTimeoutMs } = settings
  const timer = setTimeout(
    () => abort.abort(new Error(`no reply in ${requestTimeoutMs} ms`)),
    requestTimeoutMs,
  )
  try {
    const response = await (settings.fetch ?? fetch)(endpoint, {
      method: 'POST',
      headers: {
        apikey: key,
        'content-type': 'application/x-ndjson',
        ...(settings.gzip && { 'content-encoding': 'gzip' }),
      },
      body: settings.gzip ? await gzip(lines.bytes) : lines.bytes,
      // Following a redirect would hand the key to another host.
      redirect: 'manual',
      signal: abort.signal,
    })
    return interpret(response, parseReply(await response.text()), settings)
  } catch (cause) {
    const message = `cannot reach ${endpoint} (${cleanText(describeError(cause), 300)}). Check \`url\`; will retry`
    return { kind: 'failed', error: loggerError('unreachable', message), retryAfterMs: 0 }
  } finally {
    clearTimeout(timer)
  }
}
