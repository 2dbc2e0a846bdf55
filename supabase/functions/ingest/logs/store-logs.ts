import type { Context } from 'hono'
import type { LogCounts } from '../../_shared/contract/ingest.ts'
import type { IngestEnv } from '../admission.ts'
import type { Batch } from '../batch/read-batch.ts'
import { turnToCommit } from '../sharing/share-isolate.ts'
import { checkEntries } from './check-entries.ts'
import { commitEntries } from './commit-entries.ts'

/** Validates, redacts and stores a batch of entries. A bad one is rejected alone, by its index. */
export async function storeLogs(c: Context<IngestEnv>, batch: Batch): Promise<LogCounts> {
  const { entries, invalid } = await checkEntries(batch)
  if (!entries) return { accepted: 0, duplicates: 0, rejected: invalid }

  await turnToCommit(c)
  const { organizationId, keyId } = c.var
  const { accepted, duplicates, rejected } = await commitEntries({ entries, organizationId, keyId })
  return { accepted, duplicates, rejected: [...invalid, ...rejected].sort((a, b) => a.index - b.index) }
}
