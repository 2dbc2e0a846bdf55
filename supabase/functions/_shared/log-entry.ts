import { z } from 'zod'
import { timestamp, uuid } from './fields.ts'

const INT4_MAX = 2 ** 31 - 1
const COUNT_RULE = `must be a number from 0 to ${INT4_MAX}`

const count = z.number(COUNT_RULE).min(0, COUNT_RULE).max(INT4_MAX, COUNT_RULE)
const text = z.string('must be text')
const textOrNumber = z.union([z.string(), z.number()], 'must be text or a number')

export const operationStatus = z.enum(['SUCCESS', 'FAILED'], 'must be SUCCESS or FAILED')
export const authType = z.enum(['2FA', 'NORMAL'], 'must be 2FA or NORMAL')

/** One operation of a scraper. Null counts as absent, and fields that are not listed are ignored. */
export const logEntry = z
  .object(
    {
      accountId: uuid.describe('The account that was used. It decides the organization and the platform.'),
      operationType: z
        .string('is required, as text')
        .describe('A row of operation_types, such as GET_REVIEWS.'),
      status: operationStatus,
      id: uuid.nullish().describe('With createdAt, it makes a resend a duplicate.'),
      createdAt: timestamp.nullish().describe('Kept to the microsecond. The time of arrival by default.'),
      resourceId: textOrNumber.nullish().describe('The shop or review that was worked on.'),
      errorCode: textOrNumber.nullish(),
      errorType: text.nullish().describe('What classifyError gives, or a name of your own.'),
      errorMessage: text.nullish(),
      executionTimeMs: count.nullish().describe('Rounded to a whole millisecond.'),
      retryCount: count.int('must be a whole number').nullish(),
      authTypeDetected: authType.nullish(),
      sessionRefreshed: z.boolean('must be true or false').nullish(),
      proxyUsed: text.nullish().describe('Stored without its credentials.'),
      userAgent: text.nullish(),
      screenshotPath: text.nullish().describe('A file in the screenshots bucket.'),
      requestPayload: z.unknown().optional().describe('Any JSON. Secrets are redacted.'),
      responseSummary: z.unknown().optional().describe('Any JSON. Secrets are redacted.'),
    },
    'An entry must be a JSON object',
  )
  .refine((entry) => entry.id == null || entry.createdAt != null, {
    path: ['createdAt'],
    error: 'is required with an id, since the two together mark a duplicate',
  })

export type LogEntry = z.input<typeof logEntry>
