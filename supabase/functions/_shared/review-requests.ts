import { z } from 'zod'
import { rating } from './contract/fetched-review.ts'
import { plainText, rangeEnd, uuid } from './contract/fields.ts'
import { logFilter } from './contract/logs.ts'
import { pageQuery } from './contract/paging.ts'

function oneOf<const Values extends [string, ...string[]]>(
  ...values: Values
): z.ZodEnum<z.util.ToEnum<Values[number]>> {
  return z.enum(values, `must be one of ${values.join(', ')}`)
}

const ratingInQuery = z.coerce.number<number>('must be a number from 0 to 5').pipe(rating).optional()
const range = { from: rangeEnd.optional(), to: rangeEnd.optional() }

const reviewFilter = z.object({
  organizationId: uuid.optional(),
  platform: plainText(63).optional(),
  accountId: uuid.optional(),
  shopId: uuid.optional(),
  rating: ratingInQuery,
  minRating: ratingInQuery,
  maxRating: ratingInQuery,
  reviewType: oneOf('TYPE_A', 'TYPE_B', 'TYPE_C').optional(),
  replyState: oneOf('NONE', 'PENDING', 'POSTING', 'POSTED', 'WITHDRAWING', 'FAILED').optional(),
  q: plainText(200).optional().describe('Words or "phrases" that must all be in the title, text or author.'),
  ...range,
})

export const reviewsQuery = reviewFilter.extend(pageQuery)

export const shopsQuery = z.object({
  organizationId: uuid.optional(),
  platform: plainText(63).optional(),
  ...range,
  ...pageQuery,
})

export const shopQuery = z.object({
  period: oneOf('day', 'week', 'month', 'year').default('month'),
  // Postgres would read an offset such as +09:00 with the opposite sign.
  timeZone: z
    .string()
    .regex(/^(UTC|[A-Za-z]+(\/[\w+-]+){1,2})$/, 'must be a zone such as Asia/Seoul')
    .default('UTC'),
  ...range,
})

const exportPart = {
  format: oneOf('csv', 'ndjson').default('csv'),
  limit: pageQuery.limit.unwrap().default(1000),
  cursor: pageQuery.cursor,
}

export const reviewsExportQuery = reviewFilter.extend(exportPart)
export const logsExportQuery = logFilter.extend(exportPart)

export type ReviewsQuery = z.output<typeof reviewsQuery>
export type ExportFormat = z.output<typeof exportPart.format>

/** A part of an export. The file is the `text` of every part, joined. */
export interface ExportPart {
  text: string
  rowCount: number
  nextCursor: string | null
}
