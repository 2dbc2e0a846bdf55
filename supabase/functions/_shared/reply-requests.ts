import { z } from 'zod'
import { plainText, uuid } from './contract/fields.ts'
import { operationStatus } from './contract/log-entry.ts'

function wholeNumber(least: number, most: number): z.ZodInt {
  const rule = `must be a whole number from ${least} to ${most}`
  return z.int(rule).min(least, rule).max(most, rule)
}

export const newReply = z.object({
  content: plainText(10_000),
  accountId: uuid
    .optional()
    .describe('The account to post with. The one that collected the review by default.'),
})

export const leaseRenewal = z.object({
  leaseSeconds: wholeNumber(1, 3600).optional().describe('300 by default.'),
})

export const replyClaim = leaseRenewal.extend({
  limit: wholeNumber(1, 100).optional().describe('10 by default.'),
  organizationId: uuid.optional(),
  accountId: uuid.optional(),
  platform: plainText(63).optional(),
})

/** Null counts as absent, as in a log entry. */
export const replyOutcome = z.object({
  status: operationStatus,
  errorType: plainText(200).nullish().describe('What classifyError gives, or a name of your own.'),
  errorMessage: z.string('must be text').nullish(),
  retry: z.boolean('must be true or false').nullish().describe('By default the error type decides.'),
  retryAfterSeconds: wholeNumber(0, 7 * 86_400)
    .nullish()
    .describe("The platform's Retry-After: the next attempt waits at least this long."),
})
