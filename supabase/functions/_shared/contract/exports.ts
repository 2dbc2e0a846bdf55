import { z } from 'zod'
import { logFilter } from './logs.ts'
import { pageQuery } from './paging.ts'
import { oneOf, reviewFilter } from './reviews.ts'
import { type Infer, model, type Routes, USER_OR_SECRET_KEY } from './route.ts'

const partQuery = {
  format: oneOf('csv', 'ndjson').default('csv'),
  limit: pageQuery.limit.unwrap().default(1000),
  cursor: pageQuery.cursor,
}

const part = model('ExportPart', () =>
  z.object({
    text: z.string().describe('The file is the text of every part, joined.'),
    rowCount: z.int(),
    nextCursor: z.string().nullable(),
  }),
)

export type ExportFormat = z.output<typeof partQuery.format>
export type ExportPart = Infer<typeof part>

export const exportRoutes = {
  'GET api/exports/reviews': {
    summary: 'A part of a CSV or NDJSON file of reviews.',
    callers: USER_OR_SECRET_KEY,
    query: reviewFilter.extend(partQuery),
    reply: part,
  },
  'GET api/exports/logs': {
    summary: 'A part of a CSV or NDJSON file of log entries.',
    callers: USER_OR_SECRET_KEY,
    query: logFilter.extend(partQuery),
    reply: part,
  },
} satisfies Routes
