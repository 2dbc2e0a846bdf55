import { Hono, type MiddlewareHandler } from 'hono'
import { ApiError } from '../../_shared/contract/api-error.ts'
import type { CallerEnv } from '../../_shared/http/authenticate.ts'
import { bodyOf, idOf } from '../../_shared/http/validate.ts'
import { call } from '../../_shared/postgres/database.ts'
import { cleanText, LIMITS } from '../../_shared/redaction/index.ts'
import { leaseRenewal, newReply, replyClaim, replyOutcome } from '../../_shared/reply-requests.ts'

/** The grants already refuse everyone else. This only says why. */
const workersOnly: MiddlewareHandler<CallerEnv> = async (c, next) => {
  if (c.var.caller.role !== 'service_role') {
    throw new ApiError(403, 'FORBIDDEN', 'Only a worker with the secret key can hold a lease.')
  }
  await next()
}

export const replyRoutes = new Hono<CallerEnv>()

replyRoutes.put('/reviews/:id/reply', async (c) => {
  const [review] = await call(c.var.caller, 'public.write_reply', {
    reviewId: idOf(c),
    ...(await bodyOf(c, newReply)),
  })
  return c.json(review)
})

replyRoutes.delete('/reviews/:id/reply', async (c) => {
  const [review] = await call(c.var.caller, 'public.withdraw_reply', { reviewId: idOf(c) })
  return c.json(review)
})

replyRoutes.post('/reply-leases', workersOnly, async (c) => {
  const { limit, ...claim } = await bodyOf(c, replyClaim)
  return c.json({ items: await call(c.var.caller, 'private.claim_replies', { ...claim, batchSize: limit }) })
})

replyRoutes.post('/reply-leases/:id/renew', workersOnly, async (c) => {
  const args = { leaseId: idOf(c), ...(await bodyOf(c, leaseRenewal)) }
  const [leaseEndsAt] = await call<string>(c.var.caller, 'private.renew_reply_lease', args)
  return c.json({ leaseEndsAt })
})

replyRoutes.post('/reply-leases/:id/report', workersOnly, async (c) => {
  const leaseId = idOf(c)
  const { status, errorType, errorMessage, ...failure } = await bodyOf(c, replyOutcome)
  const [review] =
    status === 'SUCCESS'
      ? await call(c.var.caller, 'private.report_reply_success', { leaseId })
      : await call(c.var.caller, 'private.report_reply_failure', {
          leaseId,
          ...failure,
          errorType: errorType ?? undefined,
          errorMessage: errorMessage && cleanText(errorMessage, LIMITS.errorMessage),
        })
  return c.json(review)
})
