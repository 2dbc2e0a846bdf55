import { classifyError, isUnreachableProxy } from '../../supabase/functions/_shared/errors/classify-error.ts'
import type { LogEntry } from '../../supabase/functions/_shared/log-entry.ts'
import { describeError, errorCodeOf } from './errors/describe-error.ts'

/** An entry before its outcome is known. A field set here is kept, even one that `track` would fill in. */
export type TrackedOperation = Omit<LogEntry, 'status'> & Partial<Pick<LogEntry, 'status'>>

/** `fetch` does not throw on a 4xx or 5xx reply, yet the operation has failed. */
function isFailedResponse(result: unknown): boolean {
  return Object.prototype.toString.call(result) === '[object Response]' && (result as Response).status >= 400
}

function failure(entry: TrackedOperation, error: unknown): Partial<LogEntry> {
  return {
    status: 'FAILED',
    errorType:
      entry.errorType ?? (isUnreachableProxy(error, entry.proxyUsed) ? 'PROXY' : classifyError(error)),
    errorCode: entry.errorCode ?? errorCodeOf(error),
    errorMessage: entry.errorMessage ?? describeError(error),
  }
}

export async function track<T>(
  log: (entry: LogEntry) => void,
  operation: TrackedOperation,
  work: (entry: TrackedOperation) => T,
): Promise<Awaited<T>> {
  const entry = { ...operation }
  const started = performance.now()
  const finish = (outcome: Partial<LogEntry>): void => {
    const executionTimeMs = entry.executionTimeMs ?? performance.now() - started
    log({ ...entry, status: entry.status ?? 'SUCCESS', executionTimeMs, ...outcome })
  }

  let result: Awaited<T>
  try {
    result = await work(entry)
  } catch (error) {
    finish(failure(entry, error))
    throw error
  }
  finish(isFailedResponse(result) && !entry.status ? failure(entry, result) : {})
  return result
}
