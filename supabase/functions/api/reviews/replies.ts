import type { replyRoutes } from '../../_shared/contract/replies.ts'
import { classifyFailure } from '../../_shared/errors/classify-error.ts'
import type { Handlers } from '../../_shared/http/serve.ts'
import { call, callOne } from '../../_shared/postgres/database.ts'
import { cleanText, LIMITS } from '../../_shared/redaction/index.ts'

export const replyHandlers: Handlers<typeof replyRoutes> = {
  'PUT api/reviews/:id/reply': ({ caller, params, body: { replaces, ...reply } }) =>
    callOne(caller, 'public.write_reply', {
      reviewId: params.id,
      ...reply,
      replaces: replaces === null ? '' : replaces,
    }),

  'DELETE api/reviews/:id/reply': ({ caller, params, query }) =>
    callOne(caller, 'public.withdraw_reply', { reviewId: params.id, ...query }),

  'POST api/reply-leases': async ({ caller, body: { limit, ...claim } }) => ({
    items: await call(caller, 'private.claim_replies', { ...claim, batchSize: limit }),
  }),

  'POST api/reply-leases/:id/renew': async ({ caller, params, body }) => ({
    leaseEndsAt: await callOne(caller, 'private.renew_reply_lease', { leaseId: params.id, ...body }),
  }),

  'POST api/reply-leases/:id/report': ({ caller, params: { id: leaseId }, body }) => {
    const { status, errorType, errorMessage, ...failure } = body
    if (status === 'SUCCESS') return callOne(caller, 'private.report_reply_success', { leaseId })
    return callOne(caller, 'private.report_reply_failure', {
      leaseId,
      ...failure,
      // Older workers call a 400 UNKNOWN, which would be tried again.
      errorType: errorType && errorType !== 'UNKNOWN' ? errorType : classifyFailure({ errorMessage }),
      errorMessage: errorMessage && cleanText(errorMessage, LIMITS.errorMessage),
    })
  },
}
