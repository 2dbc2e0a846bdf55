import type { Context } from 'hono'
import type { LogCounts } from '../../_shared/contract/ingest.ts'
import { type IngestEnv, storeBatch } from '../admission.ts'
import type { Batch } from '../batch/read-batch.ts'
import { checkEntries } from './check-entries.ts'

/** Validates, redacts and stores a batch of entries. A bad one is rejected alone, by its index. */
export async function storeLogs(c: Context<IngestEnv>, batch: Batch): Promise<LogCounts> {
  const { entries, invalid } = await checkEntries(batch)
  if (!entries) return { accepted: 0, duplicates: 0, rejected: invalid }

  const args = { entries, onlyOrganization: c.var.organizationId }
  const stored = await storeBatch(
    c,
    (sql) => sql.callOne<LogCounts>('private.ingest_logs', args),
    (result) => result.accepted,
  )
  return { ...stored, rejected: [...invalid, ...stored.rejected].sort((a, b) => a.index - b.index) }
}
