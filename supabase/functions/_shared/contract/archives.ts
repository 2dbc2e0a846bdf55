import { z } from 'zod'
import type { ArchiveKey } from '../archive/layout.ts'
import { operationStatus } from './log-entry.ts'

const HOLD_RULE = 'must be a whole number of days from 2 to 3650'

export const archiveMonth = z
  .string()
  .regex(/^[1-9]\d{3}-(0[1-9]|1[0-2])$/, 'must be a month, such as 2026-01')

export const restoreRequest = z.strictObject({
  month: archiveMonth,
  status: operationStatus,
  holdDays: z
    .int(HOLD_RULE)
    .min(2, HOLD_RULE)
    .max(3650, HOLD_RULE)
    .default(7)
    .describe('How long the rows stay before they are archived again.'),
})

export const archivingRequest = z.strictObject({ paused: z.boolean('must be true or false') })

export interface RestoreReply extends ArchiveKey {
  /** False while files remain: call again. */
  done: boolean
  /** Given once it is done. */
  heldUntil?: string
}

/** A partition and its archive. The counts are of the files written so far. */
export interface PartitionRetention extends ArchiveKey {
  phase: 'open' | 'archiving' | 'stored' | 'restoring' | 'restored' | 'expiring' | 'expired'
  dueAt: string
  expiresAt: string
  heldUntil: string | null
  files: number
  rows: number
  bytes: number
  postgresBytes: number | null
}

export interface ArchiveList {
  paused: boolean
  items: PartitionRetention[]
}

/** What one call of the archive job did. */
export type ArchiveResult = {
  done: boolean
  filesWritten: number
  filesVerified: number
  dropped: ArchiveKey[]
  /** Left for a later run. */
  waiting: (ArchiveKey & { waitsFor: string })[]
}
