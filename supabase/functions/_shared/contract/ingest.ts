import { z } from 'zod'
import { CLOCK_HEADER } from './clock.ts'
import { codesWith } from './error-codes.ts'
import { errorReply } from './error-reply.ts'
import { fetchedReview } from './fetched-review.ts'
import { uuid } from './fields.ts'
import { imageType, signedUpload } from './files.ts'
import { logEntry } from './log-entry.ts'
import { type Credential, type Infer, model, type Routes } from './route.ts'

export const SENDERS: Credential[] = ['secretKey', 'tenantKey']

const rejection = model('Rejection', () =>
  z
    .object({ index: z.int(), code: z.string().meta({ enum: codesWith('rejects') }), message: z.string() })
    .describe('One item of a batch that was not stored. The rest of the batch was.'),
)

const serverTime = (): z.ZodInt => z.int().describe(`Unix milliseconds, for a sender of ${CLOCK_HEADER}.`)

const logCounts = model('LogCounts', () =>
  z.object({
    accepted: z.int(),
    duplicates: z.int(),
    rejected: z.array(rejection()),
    serverTime: serverTime().optional(),
  }),
)

const reviewCounts = model('ReviewCounts', () =>
  z.object({
    inserted: z.int(),
    updated: z.int(),
    unchanged: z.int().describe('Counts a fetch that is older than the stored one too.'),
    rejected: z.array(rejection()),
  }),
)

export type Rejection = Infer<typeof rejection>
export type LogCounts = Infer<typeof logCounts>
export type ReviewCounts = Infer<typeof reviewCounts>

/** The handler parses a batch item by item, so that a bad one is rejected alone. */
function batchOf<Key extends string, Item extends z.ZodType>(key: Key, item: () => Item) {
  const named = () => z.object({ [key]: z.array(item()) } as Record<Key, z.ZodArray<Item>>)
  return { 'application/json': () => z.union([named(), z.array(item())]) }
}

export const ingestRoutes = {
  'POST ingest/logs': {
    summary: 'Store up to 5,000 log entries. NDJSON and gzip are taken too.',
    callers: SENDERS,
    rawBody: batchOf(
      'logs',
      model('NewLogEntry', () => logEntry),
    ),
    reply: logCounts,
    otherReplies: {
      409: {
        description: "The sender's clock is wrong, or the batch clashes with what is stored.",
        content: {
          'application/json': () => z.object({ ...errorReply().shape, serverTime: serverTime().optional() }),
        },
      },
    },
  },
  'POST ingest/reviews': {
    summary: 'Store up to 5,000 fetched reviews. NDJSON and gzip are taken too.',
    callers: SENDERS,
    rawBody: batchOf(
      'reviews',
      model('FetchedReview', () => fetchedReview),
    ),
    reply: reviewCounts,
  },
  'POST ingest/screenshots': {
    summary: "Sign the upload of a screenshot. Its path goes in an entry's screenshotPath.",
    callers: SENDERS,
    body: z.object({ accountId: uuid, contentType: imageType }),
    reply: signedUpload,
  },
} satisfies Routes
