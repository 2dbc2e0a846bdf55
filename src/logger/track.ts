import type { LogEntry } from '../../supabase/functions/_shared/contract/log-entry.ts'
import { type Outcome, outcomeOfError, outcomeOfResult, type TrackedOperation } from './outcome.ts'
import type { Failure } from './replies/judge-reply.ts'
import { within } from './replies/within.ts'
import { yieldOf } from './yield.ts'

export interface Tracker {
  track<T>(operation: TrackedOperation, work: (entry: TrackedOperation) => T): Promise<Awaited<T>>
  /** Calls `next` once every `track` that has returned is logged: at once, or within a second for a slow body. */
  onceLogged<T>(next: () => Promise<T>): Promise<T>
  /** Logs each unfinished `track` now and once, for a process that is ending. */
  interrupt(reason: string): void
}

// A body that takes longer is judged in the background.
const HOLD_MS = 25
// Longer than any judging takes. On workerd, one whose request has ended never finishes.
const LATE_MS = 2000

function withFailure(entry: TrackedOperation, failure: Failure | undefined): LogEntry {
  if (!failure) return { ...entry, status: entry.status ?? 'SUCCESS' }
  return {
    ...entry,
    status: 'FAILED',
    errorType: entry.errorType ?? failure.errorType,
    errorCode: entry.errorCode ?? failure.errorCode,
    errorMessage: entry.errorMessage ?? failure.errorMessage,
  }
}

function addYield(entry: TrackedOperation, items: unknown[]): void {
  const { itemCount, emptyFields } = yieldOf(items)
  entry.itemCount ??= itemCount
  entry.emptyFields ??= emptyFields
}

export function createTracker(log: (entry: LogEntry) => void): Tracker {
  const unfinished = new Set<(reason?: string) => void>()
  const late = new Map<() => void, Promise<unknown>>()

  async function track<T>(
    operation: TrackedOperation,
    work: (entry: TrackedOperation) => T,
  ): Promise<Awaited<T>> {
    let entry = { ...operation }
    let outcome: Outcome | undefined
    const started = performance.now()

    const stopClock = (): void => {
      // A copy, since the caller may keep the entry that it was given.
      entry = { ...entry, executionTimeMs: entry.executionTimeMs ?? performance.now() - started }
    }
    const finish = (reason?: string): void => {
      if (!unfinished.delete(finish)) return
      stopClock()
      const interruption = { errorType: 'INTERRUPTED', errorMessage: `interrupted by ${reason}` }
      log(withFailure(entry, outcome ? outcome.failure() : interruption))
    }
    const conclude = async (judging: Promise<Outcome>): Promise<void> => {
      outcome = await judging
      const logged = outcome.reading?.arrival?.then(() => finish())
      if (!logged) return finish()
      late.set(finish, logged)
      await within(
        HOLD_MS,
        logged.finally(() => late.delete(finish)),
      )
    }

    unfinished.add(finish)
    let result: Awaited<T>
    try {
      result = await work(entry)
    } catch (error) {
      stopClock()
      await conclude(outcomeOfError(entry, error))
      throw error
    }
    stopClock()
    if (entry.errorType && entry.errorType !== operation.errorType) entry.status ??= 'FAILED'
    if (Array.isArray(result)) addYield(entry, result)
    await conclude(outcomeOfResult(entry, result))
    return result
  }

  async function finishLate(): Promise<void> {
    const waiting = new Map(late)
    await within(LATE_MS, Promise.all(waiting.values()))
    for (const finish of waiting.keys()) {
      late.delete(finish)
      finish()
    }
  }

  return {
    track,
    onceLogged: (next) => (late.size > 0 ? finishLate().then(next) : next()),
    interrupt: (reason) => {
      for (const finish of unfinished) finish(reason)
    },
  }
}
