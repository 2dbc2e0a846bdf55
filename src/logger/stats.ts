import type { LogEntry } from '../../supabase/functions/_shared/contract/log-entry.ts'

/** A failure to send or to spool. No entry is lost by it. */
export interface LoggerError extends Error {
  code: 'bad_key' | 'bad_url' | 'unreachable' | 'unavailable' | 'spool_full' | 'spool_failed'
  /** The HTTP status, if there was a reply. */
  status?: number
}

/** Entries that will not reach the database. */
export interface Drop {
  reason: 'buffer_full' | 'invalid' | 'rejected' | 'damaged' | 'closed'
  count: number
  message: string
  /** For a rejected entry: the server's code, and the entry as it was sent. */
  code?: string
  entry?: LogEntry
}

/** Counts since the logger was made. `logged + recovered = delivered + rejected + dropped + handedOver + pending`. */
export interface LoggerStats {
  /** Calls of `log()` and `track()`. */
  logged: number
  /** Entries read from spool files that other processes left. */
  recovered: number
  /** Entries that the database has confirmed, `duplicates` included. */
  delivered: number
  duplicates: number
  rejected: number
  dropped: number
  /** Entries left in the spool for another process to deliver. */
  handedOver: number
  pending: number
  /** Entries that the spool could not take, and that were held in memory only. */
  unspooled: number
  /** Spool records that failed their checksum. */
  damaged: number
  failedRequests: number
  bufferBytes: number
  spoolBytes: number
  lastError: string | null
  /** The server's clock less this machine's. 0 until the server has answered. */
  clockOffsetMs: number
}

interface Listeners {
  onError?: (error: LoggerError) => void
  onDrop?: (drop: Drop) => void
}

const REPEAT_WARNING_MS = 60_000

export function loggerError(code: LoggerError['code'], message: string, status?: number): LoggerError {
  return Object.assign(new Error(message), { name: 'LoggerError', code, status })
}

/** Accounts for every entry, and tells the application when something goes wrong. */
export class Stats {
  readonly counts = {
    logged: 0,
    recovered: 0,
    delivered: 0,
    duplicates: 0,
    rejected: 0,
    dropped: 0,
    handedOver: 0,
    unspooled: 0,
    damaged: 0,
    failedRequests: 0,
  }
  lastError: string | null = null
  readonly #listeners: Listeners
  readonly #warnedAt = new Map<string, number>()
  #isNotifying = false

  constructor(listeners: Listeners) {
    this.#listeners = listeners
  }

  get pending(): number {
    const { logged, recovered, delivered, rejected, dropped, handedOver } = this.counts
    return logged + recovered - delivered - rejected - dropped - handedOver
  }

  error(error: LoggerError): void {
    this.lastError = error.message
    this.#notify(this.#listeners.onError, error, error.code)
  }

  drop(drop: Drop): void {
    const { reason, count } = drop
    this.counts[reason === 'rejected' || reason === 'damaged' ? reason : 'dropped'] += count
    this.#notify(this.#listeners.onDrop, drop, reason)
  }

  #notify<T extends { message: string }>(
    listener: ((event: T) => unknown) | undefined,
    event: T,
    kind: string,
  ): void {
    // A listener that calls `log()` on a full buffer would otherwise call itself for ever.
    if (!listener || this.#isNotifying) {
      this.#warn(kind, event.message)
      return
    }
    this.#isNotifying = true
    try {
      const result = listener(event)
      if (result instanceof Promise) result.catch(() => this.#warn(kind, event.message))
    } catch {
      this.#warn(kind, event.message)
    } finally {
      this.#isNotifying = false
    }
  }

  #warn(kind: string, message: string): void {
    const now = Date.now()
    if (now - (this.#warnedAt.get(kind) ?? -Infinity) < REPEAT_WARNING_MS) return
    this.#warnedAt.set(kind, now)
    console.error(`reviewops logger (${kind}): ${message}`)
  }
}
