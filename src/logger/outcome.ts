import type { LogEntry } from '../../supabase/functions/_shared/contract/log-entry.ts'
import { causesOf, field, messageOf } from '../../supabase/functions/_shared/errors/causes.ts'
import { classifyError, isUnreachableProxy } from '../../supabase/functions/_shared/errors/classify-error.ts'
import type { Reply } from '../../supabase/functions/_shared/errors/pages/reply.ts'
import { describeError, errorCodeOf } from './errors/describe-error.ts'
import { type Failure, judgePage, judgeStatus } from './replies/judge-reply.ts'
import { type Reading, readReply } from './replies/read-reply.ts'

/** An entry before its outcome is known. A field set here is kept, even one that `track` would fill in. */
export type TrackedOperation = Omit<LogEntry, 'status'> &
  Partial<Pick<LogEntry, 'status'>> & {
    /** The browser page, or the response, that `work` reads from. It is judged when `work` ends, and not stored. */
    page?: unknown
    /** Whether a login page is expected, and so no failure. By default the operation's name decides. Not stored. */
    isLoginAttempt?: boolean
  }

/** How an operation ended. */
export interface Outcome {
  /** What came back, if anything did. */
  reading?: Reading
  /** Judges by what has been read so far. Undefined for a success. */
  failure(): Failure | undefined
}

// These say that something was missing, and the page says why.
const SYMPTOMS = ['SELECTOR_NOT_FOUND', 'TIMEOUT', 'UNKNOWN']
// A browser that could not navigate still shows the page before.
const FAILED_NAVIGATION = /^(?:\w+\.goto:|Navigation timeout)/

function judge(reply: Reply | undefined, entry: TrackedOperation): Failure | undefined {
  return reply && (judgePage(reply, entry) ?? judgeStatus(reply))
}

async function firstReply(candidates: unknown[]): Promise<Reading | undefined> {
  for (const candidate of candidates) {
    const reading = await readReply(candidate)
    if (reading) return reading
  }
  return undefined
}

export async function outcomeOfResult(entry: TrackedOperation, result: unknown): Promise<Outcome> {
  // Items came from a real page, wherever the browser has gone since.
  const isSuccess = entry.status === 'SUCCESS' || (Array.isArray(result) && result.length > 0)
  const reading = isSuccess ? undefined : await firstReply([result, entry.page])
  return { reading, failure: () => judge(reading, entry) }
}

/** The failure that an error is, in the light of what had come back when it was thrown. */
export function failureOfError(entry: TrackedOperation, error: unknown, reply: Reply | undefined): Failure {
  const thrown: Failure = {
    errorType: isUnreachableProxy(error, entry.proxyUsed) ? 'PROXY' : classifyError(error),
    errorCode: errorCodeOf(error),
    errorMessage: describeError(error),
  }
  if (!reply || thrown.errorType === 'PROXY') return thrown
  const page = judgePage(reply, entry)
  const cause = page ?? (SYMPTOMS.includes(thrown.errorType) ? judgeStatus(reply) : undefined)
  if (!cause) return thrown
  return {
    errorType: cause.errorType,
    errorCode: cause.errorCode ?? thrown.errorCode,
    errorMessage: page ? `${page.errorMessage}: ${thrown.errorMessage}` : thrown.errorMessage,
  }
}

export async function outcomeOfError(entry: TrackedOperation, error: unknown): Promise<Outcome> {
  const carried = causesOf(error).flatMap((cause) => [field(cause, 'response'), cause])
  const page = FAILED_NAVIGATION.test(messageOf(error)) ? undefined : entry.page
  const reading = await firstReply([...carried, page])
  return { reading, failure: () => failureOfError(entry, error, reading) }
}
