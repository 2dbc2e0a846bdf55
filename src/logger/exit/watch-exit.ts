import { describeError } from '../errors/describe-error.ts'
import { IS_DENO, IS_WORKERD } from '../runtime.ts'
import { BlockingFetch } from './blocking-fetch.ts'
import { type Signal, watchSignals } from './signals.ts'

/** What one logger does as its process ends. */
export interface ExitHooks {
  /** How long it may hold up a sudden end. 0 leaves signals and errors alone. */
  timeoutMs: number
  /** Whether `sendBlocking` can reach the server. */
  canBlock: boolean
  /** The program has run out of work, or the page is being hidden. More work may still be started. */
  finish(): void
  /** The program was asked to stop. Sends what there is, and whatever follows, without delay. */
  hurry(): Promise<void>
  /** Logs the operations that will never finish. */
  interrupt(reason: string): void
  sendBlocking(thread: BlockingFetch, which: 'all' | 'unspooled'): void
  /** The process is ending now. */
  abandon(): void
}

// A signal or error that the program handled still explains an exit that follows this soon.
const EXPLAINS_MS = 30_000
// Enough to start the thread and get a request out.
const SHORTEST_WAIT_MS = 500

// Any number of loggers share one listener for each event, and one deadline.
const watchers = new Set<ExitHooks>()
let isListening = false
let stopWatchingSignals: (() => void) | undefined
let trouble: { reason: string; at: number } | undefined
let mayHaveUnreadSignal = true

function delivering(): ExitHooks[] {
  return [...watchers].filter((hooks) => hooks.timeoutMs > 0)
}

function recentTrouble(): typeof trouble {
  return trouble && performance.now() - trouble.at < EXPLAINS_MS ? trouble : undefined
}

function leaveSignals(): void {
  stopWatchingSignals?.()
  stopWatchingSignals = undefined
}

/** A process manager counts from its signal, so time that the program's handler took is not spent again. */
function deadline(): number {
  const now = performance.now()
  const timeoutMs = Math.max(0, ...delivering().map((hooks) => hooks.timeoutMs))
  const leftMs = (trouble?.at ?? now) + timeoutMs - now
  return now + (leftMs > 0 ? Math.max(leftMs, Math.min(timeoutMs, SHORTEST_WAIT_MS)) : timeoutMs)
}

function interruptAll(reason: string): void {
  for (const hooks of watchers) hooks.interrupt(reason)
}

function sendBlocking(which: 'all' | 'unspooled'): void {
  const until = deadline()
  const thread = new BlockingFetch()
  try {
    for (const hooks of delivering()) if (hooks.canBlock) hooks.sendBlocking(thread, which)
    thread.wait(until)
  } catch {
    // Threads may be forbidden. What stays undelivered is reported, and the exit must not change.
  }
}

function deliverLast(reason: string): void {
  interruptAll(reason)
  sendBlocking('all')
}

function abandonAll(): void {
  for (const hooks of watchers) hooks.abandon()
}

function onHandledSignal(signal: Signal): void {
  trouble = { reason: signal, at: performance.now() }
  mayHaveUnreadSignal = true
  for (const hooks of delivering()) void hooks.hurry()
}

function onFatalSignal(signal: Signal, raise: () => void): void {
  // From here a second Ctrl-C ends the process at once.
  leaveSignals()
  const end = (): void => {
    abandonAll()
    raise()
  }
  if (delivering().every((hooks) => hooks.canBlock)) {
    deliverLast(signal)
    end()
  } else {
    interruptAll(signal)
    void Promise.all(delivering().map((hooks) => hooks.hurry())).then(end)
  }
}

/** Only watches: a listener for `uncaughtException` itself would change how the process ends. */
function onUncaughtError(error: unknown): void {
  trouble = { reason: `an uncaught error: ${describeError(error)}`, at: performance.now() }
  // Deno emits no `exit` after one.
  if (IS_DENO && process.listenerCount('uncaughtException') === 0) deliverLast(trouble.reason)
}

function finishAll(): void {
  for (const hooks of watchers) hooks.finish()
}

function onIdle(): void {
  // A signal is read on the event loop's next turn, and waiting for one does not keep the loop turning.
  if (mayHaveUnreadSignal && stopWatchingSignals) setTimeout(() => {}, 1)
  mayHaveUnreadSignal = false
  finishAll()
}

function onExit(code: number): void {
  leaveSignals()
  const reason = recentTrouble()?.reason
  interruptAll(reason ?? `the process's exit with code ${code}`)
  // A program that exits by choice is not held up for what is safe in the spool.
  sendBlocking(reason || code ? 'all' : 'unspooled')
  abandonAll()
}

function listen(): void {
  if (!isListening) {
    isListening = true
    globalThis.document?.addEventListener('visibilitychange', finishAll)
    process.on('beforeExit', onIdle)
    process.on('exit', onExit)
    process.on('uncaughtExceptionMonitor', onUncaughtError)
  }
  if (delivering().length === 0) return
  stopWatchingSignals ??= watchSignals({
    handled: onHandledSignal,
    ending: deliverLast,
    fatal: onFatalSignal,
  })
}

/** Returns a function that stops the watching. */
export function watchExit(hooks: ExitHooks): () => void {
  if (IS_WORKERD) return () => {}
  watchers.add(hooks)
  try {
    listen()
  } catch {
    // A browser has no `process`, and an edge runtime's has no events. There the caller flushes.
  }
  return () => {
    watchers.delete(hooks)
    if (delivering().length === 0) leaveSignals()
  }
}
