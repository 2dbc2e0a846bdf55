import type { Context } from 'hono'
import { z } from 'zod'
import type { Rejection } from '../_shared/errors.ts'
import { describeIssues, respellTime } from '../_shared/fields.ts'
import { logEntry } from '../_shared/log-entry.ts'
import { unreadable } from '../_shared/read-batch.ts'
import { type IngestEnv, storeBatch } from './admission.ts'
import { encodeEntries, type IndexedEntry } from './encode-entries.ts'

export interface IngestResult {
  accepted: number
  duplicates: number
  rejected: Rejection[]
}

const compiledEntry = z.compile(logEntry)

/** Only an entry that fails pays for a second look at how its time is spelled. */
function parseEntry(item: unknown): ReturnType<typeof compiledEntry.safeParse> {
  const result = compiledEntry.safeParse(item)
  if (result.success) return result
  const createdAt = (item as { createdAt?: unknown } | null)?.createdAt
  if (typeof createdAt !== 'string') return result
  return compiledEntry.safeParse({ ...(item as object), createdAt: respellTime(createdAt) })
}

/** Validates, redacts and stores a batch of entries. A bad one is rejected alone, by its index in `items`. */
export async function storeLogs(c: Context<IngestEnv>, items: unknown[]): Promise<IngestResult> {
  const valid: IndexedEntry[] = []
  const invalid: Rejection[] = []
  items.forEach((item, index) => {
    const { data, error } = parseEntry(item)
    if (data) valid.push({ index, entry: data })
    else
      invalid.push(
        unreadable(item, index) ?? { index, code: 'INVALID_ENTRY', message: describeIssues(error) },
      )
  })
  if (valid.length === 0) return { accepted: 0, duplicates: 0, rejected: invalid }

  const args = { entries: encodeEntries(valid), onlyOrganization: c.var.organizationId }
  const stored = await storeBatch(
    c,
    async (sql) => (await sql.call<IngestResult>('private.ingest_logs', args))[0] as IngestResult,
    (result) => result.accepted,
  )
  return { ...stored, rejected: [...invalid, ...stored.rejected].sort((a, b) => a.index - b.index) }
}
