import { z } from 'zod'
import { plainText, timestamp, uuid } from './fields.ts'
import { operationStatus } from './log-entry.ts'
import { review, reviewType, trueOrFalse } from './reviews.ts'
import { model, type Routes, USER_OR_SECRET_KEY } from './route.ts'

const WORKERS_ONLY = 'Only a worker with the secret key can hold a lease.'

function wholeNumber(least: number, most: number): z.ZodInt {
  const rule = `must be a whole number from ${least} to ${most}`
  return z.int(rule).min(least, rule).max(most, rule)
}

const newReply = z.object({
  content: plainText(10_000),
  accountId: uuid
    .optional()
    .describe('The account to post with. The one that collected the review by default.'),
  replaces: z
    .string('must be text')
    .max(40_000, 'is longer than any reply')
    .refine((text) => !text.includes('\0'), 'must not contain NUL')
    .nullish()
    .describe('The ownerReply that the writer saw, or null for none. Any other then makes a conflict.'),
})

const withdrawal = z.object({
  force: trueOrFalse.optional().describe('Deletes the reply that the platform shows, whoever wrote it.'),
})

const leaseRenewal = z.object({
  leaseSeconds: wholeNumber(1, 3600).optional().describe('300 by default.'),
})

const replyClaim = leaseRenewal.extend({
  limit: wholeNumber(1, 100).optional().describe('10 by default.'),
  organizationId: uuid.optional(),
  accountId: uuid.optional(),
  platform: plainText(63).optional(),
})

/** Null counts as absent, as in a log entry. */
const replyOutcome = z.object({
  status: operationStatus,
  errorType: plainText(200)
    .nullish()
    .describe('What classifyError gives, or a name of your own. By default the message decides.'),
  errorMessage: z.string('must be text').nullish(),
  retry: z.boolean('must be true or false').nullish().describe('By default the error type decides.'),
  retryAfterSeconds: wholeNumber(0, 7 * 86_400)
    .nullish()
    .describe("The platform's Retry-After: the next attempt waits at least this long."),
})

export const replyLease = model('ReplyLease', () => {
  const lease = z.object({
    leaseId: uuid,
    leaseEndsAt: timestamp,
    reviewId: uuid,
    organizationId: uuid,
    accountId: uuid,
    platform: z.string(),
    externalShopId: z.string(),
    externalBusinessId: z.string().nullable(),
    externalReviewId: z.string(),
    reviewType,
    attempt: z.int(),
    possiblyPosted: z.boolean().describe('An earlier attempt may have arrived: look at the platform first.'),
  })
  return z.discriminatedUnion('operationType', [
    lease.extend({ operationType: z.enum(['ADD_REPLY', 'UPDATE_REPLY']), content: z.string() }),
    lease.extend({ operationType: z.literal('DELETE_REPLY'), content: z.null() }),
  ])
})

export const replyRoutes = {
  'PUT api/reviews/:id/reply': {
    summary: 'Write or edit a reply, try a failed one again, or settle a conflict in its favour.',
    callers: USER_OR_SECRET_KEY,
    body: newReply,
    reply: review,
  },
  'DELETE api/reviews/:id/reply': {
    summary: "Withdraw a reply. In a conflict, the platform's stays.",
    callers: USER_OR_SECRET_KEY,
    query: withdrawal,
    reply: review,
  },
  'POST api/reply-leases': {
    summary: 'Claim replies that are due.',
    callers: ['secretKey'],
    forbidden: WORKERS_ONLY,
    body: replyClaim,
    reply: () => z.object({ items: z.array(replyLease()) }),
  },
  'POST api/reply-leases/:id/renew': {
    summary: 'Keep a lease for longer. 409 if it is lost.',
    callers: ['secretKey'],
    forbidden: WORKERS_ONLY,
    body: leaseRenewal,
    reply: () => z.object({ leaseEndsAt: timestamp }),
  },
  'POST api/reply-leases/:id/report': {
    summary: 'Report the outcome and end the lease. 409 if it is lost.',
    callers: ['secretKey'],
    forbidden: WORKERS_ONLY,
    body: replyOutcome,
    reply: review,
  },
} satisfies Routes
