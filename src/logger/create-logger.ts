import type { LogEntry } from '../../supabase/functions/_shared/contract/log-entry.ts'
import { Clock } from './clock.ts'
import { Dispatcher, type Timeout } from './dispatcher.ts'
import { encodeEntry } from './encode-entry.ts'
import { threads } from './exit/blocking-fetch.ts'
import { watchExit } from './exit/watch-exit.ts'
import { type LoggerOptions, resolveOptions } from './options.ts'
import type { TrackedOperation } from './outcome.ts'
import { Queue } from './queue.ts'
import { inBackground } from './runtime.ts'
import { Sender } from './sender.ts'
import { openSpool } from './spool/spool.ts'
import { type Drop, type LoggerStats, Stats } from './stats.ts'
import { createTracker } from './track.ts'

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
  /** Logs each running `track` as interrupted, flushes and stops. What is still undelivered stays in the spool, or is dropped if there is none. */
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
  const stats = new Stats(settings)
  const spool = openSpool(settings, stats)
  const clock = new Clock(spool?.shifts)
  const queue = new Queue(settings, stats, spool, clock)
  const dispatcher = new Dispatcher(settings, stats, queue, new Sender(settings, stats, spool, clock))
  const tracker = createTracker(log)
  let closing: Promise<boolean> | undefined
  let loggedAtLastExit = -1
  let loggedWhenGivenUp = -1

  function drop(reason: keyof typeof DROP_MESSAGES): void {
    stats.drop({ reason, count: 1, message: DROP_MESSAGES[reason] })
  }

  function log(entry: LogEntry): void {
    stats.counts.logged++
    encodeEntry(entry, settings, enqueue)
  }

  function enqueue(line?: Uint8Array): void {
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
    if (loggedAtLastExit === stats.counts.logged) return
    loggedAtLastExit = stats.counts.logged
    const isSafe = spool !== undefined && stats.counts.unspooled === 0
    const timeoutMs = Math.min(settings.flushTimeoutMs, isSafe ? SPOOLED_EXIT_TIMEOUT_MS : Infinity)
    await (dispatcher.isHurried ? hurry() : flushOrGiveUp(timeoutMs, 'withoutProgress'))
  }

  function hurry(): Promise<void> {
    dispatcher.hurry()
    return flushOrGiveUp(settings.exitTimeoutMs, 'total')
  }

  async function flushOrGiveUp(timeoutMs: number, timeout: Timeout): Promise<void> {
    const { logged } = stats.counts
    if (await dispatcher.flush(timeoutMs, timeout)) return
    loggedWhenGivenUp = logged
    dispatcher.interrupt()
  }

  const stopWatchingExit = watchExit({
    timeoutMs: settings.exitTimeoutMs,
    // Another thread cannot call the program's own `fetch` or destination, and must not go around it.
    canBlock: !settings.fetch && !settings.destination && threads() !== undefined,
    finish,
    hurry,
    interrupt: tracker.interrupt,
    sendBlocking: (thread, which) => {
      if (loggedWhenGivenUp !== stats.counts.logged) dispatcher.sendBlocking(thread, which)
    },
    abandon: stop,
  })
  const adoptTimer = spool && inBackground(setInterval(() => adopt('running'), ADOPT_INTERVAL_MS))
  adopt('starting')

  return {
    log,
    flush: (flushOptions) => tracker.onceLogged(() => flush(flushOptions)),
    track: tracker.track,
    close: (closeOptions) =>
      tracker.onceLogged(() => {
        tracker.interrupt('close()')
        closing ??= flush(closeOptions).finally(stop)
        return closing
      }),
    stats: () => ({
      ...stats.counts,
      pending: stats.pending,
      bufferBytes: queue.bufferBytes,
      spoolBytes: spool?.bytes ?? 0,
      lastError: stats.lastError,
      clockOffsetMs: clock.offsetMs,
    }),
  }
}
