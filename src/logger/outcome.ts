import { causesOf, field, messageOf } from '../../supabase/functions/_shared/errors/causes.ts'
import { classifyError, isUnreachableProxy } from '../../supabase/functions/_shared/errors/classify-error.ts'
import type { Reply } from '../../supabase/functions/_shared/errors/pages/reply.ts'
import { describeError, errorCodeOf } from './errors/describe-error.ts'
import { type Failure, judgePage, judgeStatus } from './replies/judge-reply.ts'
import { type Reading, readReply } from './replies/read-reply.ts'
import type { TrackedOperation } from './track.ts'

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

function judge(reply: Reply | undefined, { operationType }: TrackedOperation): Failure | undefined {
  return reply && (judgePage(reply, operationType) ?? judgeStatus(reply))
}

async function firstReply(candidates: unknown[]): Promise<Reading | undefined> {
  for (const candidate of candidates) {
    const reading = await readReply(candidate)
    if (reading) return reading
  }
  return undefined
}

export async function outcomeOfResult(entry: TrackedOperation, result: unknown): Promise<Outcome> {
  const reading = entry.status === 'SUCCESS' ? undefined : await firstReply([result, entry.page])
  return { reading, failure: () => judge(reading, entry) }
}

export async function outcomeOfError(entry: TrackedOperation, error: unknown): Promise<Outcome> {
  const thrown: Failure = {
    errorType: isUnreachableProxy(error, entry.proxyUsed) ? 'PROXY' : classifyError(error),
    errorCode: errorCodeOf(error),
    errorMessage: describeError(error),
  }
  if (thrown.errorType === 'PROXY' || FAILED_NAVIGATION.test(messageOf(error)))
    return { failure: () => thrown }

  const responses = causesOf(error).flatMap((cause) => [field(cause, 'response'), cause])
  const reading = await firstReply([...responses.filter((value) => typeof value === 'object'), entry.page])
  const failure = (): Failure => {
    const page = reading && judgePage(reading, entry.operationType)
    const cause = page ?? (reading && SYMPTOMS.includes(thrown.errorType) ? judgeStatus(reading) : undefined)
    if (!cause) return thrown
    return {
      errorType: cause.errorType,
      errorCode: cause.errorCode ?? thrown.errorCode,
      errorMessage: page ? `${page.errorMessage}: ${thrown.errorMessage}` : thrown.errorMessage,
    }
  }
  return { reading, failure }
}
