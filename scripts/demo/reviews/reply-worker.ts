// A reply worker as you would write one. Any number of them can run at once.
import type { ReplyLease, ReplyOutcome } from '../../../src/client/replies.ts'
import { classifyError } from '../../../src/logger/index.ts'
import type { Workplace } from './collector.ts'

const METHODS = { ADD_REPLY: 'POST', UPDATE_REPLY: 'PUT', DELETE_REPLY: 'DELETE' } as const

/** Makes the site show what the lease asks for. */
export async function carryOut({ logger, site }: Workplace, lease: ReplyLease): Promise<void> {
  const { accountId, operationType, externalReviewId, content } = lease
  const operation = { accountId, operationType, resourceId: externalReviewId, retryCount: lease.attempt - 1 }
  await logger.track(operation, async () => {
    let method = METHODS[operationType]
    if (lease.possiblyPosted) {
      // An earlier worker may have got through, with this text or with one from before an edit.
      const [shown] = await site.readReplies(externalReviewId)
      if ((shown?.text ?? null) === content) return
      if (content !== null) method = shown ? 'PUT' : 'POST'
    }
    await site.changeReply(externalReviewId, method, content)
  })
}

/** Claims what is due, carries it out and reports. Returns the leases that it held. */
export async function postDueReplies(workplace: Workplace): Promise<ReplyLease[]> {
  const { ops, accountId } = workplace
  const { items } = await ops.replies.claim({ accountId })
  for (const lease of items) {
    const outcome = await carryOut(workplace, lease).then(
      (): ReplyOutcome => ({ status: 'SUCCESS' }),
      (error): ReplyOutcome => ({
        status: 'FAILED',
        errorType: error.status === 410 ? 'REVIEW_DELETED' : classifyError(error),
        errorMessage: error.message,
      }),
    )
    await ops.replies.report(lease.leaseId, outcome)
  }
  return items
}
