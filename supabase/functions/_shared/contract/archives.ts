import { z } from 'zod'
import type { ArchiveKey } from '../archive/layout.ts'
import { timestamp } from './fields.ts'
import { operationStatus } from './log-entry.ts'
import { type Infer, model, type Routes } from './route.ts'

const HOLD_RULE = 'must be a whole number of days from 2 to 3650'

export const archiveMonth = z
  .string()
  .regex(/^[1-9]\d{3}-(0[1-9]|1[0-2])$/, 'must be a month, such as 2026-01')

const restoreRequest = z.strictObject({
  month: archiveMonth,
  status: operationStatus,
  holdDays: z
    .int(HOLD_RULE)
    .min(2, HOLD_RULE)
    .max(3650, HOLD_RULE)
    .default(7)
    .describe('How long the rows stay before they are archived again.'),
})

const archiving = z.strictObject({ paused: z.boolean('must be true or false') })

const archiveKey = { month: archiveMonth, status: operationStatus }

const restoreReply = model('RestoreReply', () =>
  z.object({
    ...archiveKey,
    done: z.boolean().describe('False while files remain: call again.'),
    heldUntil: timestamp.optional().describe('Given once it is done.'),
  }),
)

const partitionRetention = model('PartitionRetention', () =>
  z
    .object({
      ...archiveKey,
      phase: z.enum(['open', 'archiving', 'stored', 'restoring', 'restored', 'expiring', 'expired']),
      dueAt: timestamp,
      expiresAt: timestamp,
      heldUntil: timestamp.nullable(),
      files: z.int(),
      rows: z.int(),
      bytes: z.int(),
      postgresBytes: z.int().nullable(),
    })
    .describe('A partition and its archive. The counts are of the files written so far.'),
)

const archiveList = model('ArchiveList', () =>
  z.object({ paused: z.boolean(), items: z.array(partitionRetention()) }),
)

export type RestoreReply = Infer<typeof restoreReply>
export type PartitionRetention = Infer<typeof partitionRetention>
export type ArchiveList = Infer<typeof archiveList>

/** What one call of the archive job did. */
export type ArchiveResult = {
  done: boolean
  filesWritten: number
  filesVerified: number
  dropped: ArchiveKey[]
  /** Left for a later run. */
  waiting: (ArchiveKey & { waitsFor: string })[]
}

export const archiveRoutes = {
  'GET maintenance/archives': {
    summary: 'List the partitions of the log, each with its archive.',
    callers: ['secretKey'],
    reply: archiveList,
  },
  'PUT maintenance/archiving': {
    summary: 'Pause or resume archiving and expiry.',
    callers: ['secretKey'],
    body: archiving,
    reply: () => archiving,
  },
  'POST maintenance/restores': {
    summary: 'Load the next file of an archive back into the database. Call again until done.',
    callers: ['secretKey'],
    body: restoreRequest,
    reply: restoreReply,
  },
} satisfies Routes
