import type { LogEntry } from '../../supabase/functions/_shared/log-entry.ts'
import { Courier } from './courier.ts'
import { Dispatcher } from './dispatcher.ts'
import { encodeEntry } from './encode-entry.ts'
import { type Drop, Ledger, type LoggerStats } from './ledger.ts'
import { inBackground, watchExit } from './lifecycle.ts'
import { type LoggerOptions, resolveOptions } from './options.ts'
import { Queue } from './queue.ts'
import { openSpool } from './spool/spool.ts'
import { createTracker, type TrackedOperation } from './track.ts'

export interface Logger {
  /** Takes a redacted copy of the entry, to be sent in the background. Returns at once and never throws. */
  log(entry: LogEntry): void
  /**
   * Runs `work`, logs its time and outcome, and returns its result or rethrows its error.
   * `work` is given the entry, to add what it learns on the way.
   */
  track<T>(operation: TrackedOperation, work: (entry: TrackedOperation) => T): Promise<Awaited<T>>
  /**
   * Resolves to true once the server has answered for every entry logged so far, and never rejects.
   * False means a wrong key or URL, or that time ran out; the entries are still held.
   */
  flush(options?: { timeoutMs?: number }): Promise<boolean>
  /** Flushes and stops. What is still undelivered stays in the spool, or is dropped if there is none. */
  close(options?: { timeoutMs?: number }): Promise<boolean>
  stats(): LoggerStats
}

const ADOPT_INTERVAL_MS = 5000
// What is in the spool is safe, so it is not worth holding up an exit for long.
const SPOOLED_EXIT_TIMEOUT_MS = 3000

const DROP_MESSAGES = {
  buffer_full: 'the buffer is full, so new entries are dropped. See `maxBufferBytes` and `spoolDir`',
  invalid: 'log() was given something that is not an entry',
  closed: 'log() was called after close()',
} satisfies Partial<Record<Drop['reason'], string>>

/**
 * A logger that batches, redacts and retries. Throws only here, for an option that can never work.
 *
 * @example
 * const logger = createLogger({ url, key, spoolDir: '.reviewops' })
 * const reviews = await logger.track({ accountId, operationType: 'GET_REVIEWS' }, () => scrape())
 */
export function createLogger(options: LoggerOptions): Logger {
  const settings = resolveOptions(options)
  const ledger = new Ledger(settings)
  const spool = openSpool(settings, ledger)
  const queue = new Queue(settings, ledger, spool)
  const dispatcher = new Dispatcher(settings, ledger, queue, new Courier(settings, ledger, spool))
  const tracker = createTracker(log)
  let closing: Promise<boolean> | undefined
  let loggedAtLastExit = -1

  function drop(reason: keyof typeof DROP_MESSAGES): void {
    ledger.drop({ reason, count: 1, message: DROP_MESSAGES[reason] })
  }

  function log(entry: LogEntry): void {
    ledger.counts.logged++
    const line = encodeEntry(entry)
    if (closing) drop('closed')
    else if (line === undefined) drop('invalid')
    else if (queue.add(line)) dispatcher.wake()
    else drop('buffer_full')
  }

  function adopt(when: 'starting' | 'running'): void {
    queue.adopt(when)
    if (queue.hasWaiting) dispatcher.wake()
  }

  function flush({ timeoutMs }: { timeoutMs?: number } = {}): Promise<boolean> {
    if (closing) return closing
    queue.adopt('running')
    return dispatcher.flush(
      timeoutMs ?? settings.flushTimeoutMs,
      timeoutMs === undefined ? 'withoutProgress' : 'total',
    )
  }

  function stop(): void {
    clearInterval(adoptTimer)
    stopWatchingExit()
    dispatcher.stop()
    queue.abandon()
  }

  /** Does not close the logger, since the application's own exit handlers may still log. */
  async function finish(): Promise<void> {
    if (loggedAtLastExit === ledger.counts.logged) return
    loggedAtLastExit = ledger.counts.logged
    const isSafe = spool !== undefined && ledger.counts.unspooled === 0
    const timeoutMs = Math.min(settings.flushTimeoutMs, isSafe ? SPOOLED_EXIT_TIMEOUT_MS : Infinity)
    if (!(await dispatcher.flush(timeoutMs, 'withoutProgress'))) dispatcher.interrupt()
  }

  const stopWatchingExit = watchExit({ finish, abandon: stop })
  const adoptTimer = spool && inBackground(setInterval(() => adopt('running'), ADOPT_INTERVAL_MS))
  adopt('starting')

  return {
    log,
    flush: (flushOptions) => tracker.onceLogged(() => flush(flushOptions)),
    track: tracker.track,
    close: (closeOptions) =>
      tracker.onceLogged(() => {
        closing ??= flush(closeOptions).finally(stop)
        return closing
      }),
    stats: () => ({
      ...ledger.counts,
      pending: ledger.pending,
      bufferBytes: queue.bufferBytes,
      spoolBytes: spool?.bytes ?? 0,
      lastError: ledger.lastError,
    }),
  }
}
