import { randomUUID } from 'node:crypto'
import type { SupabaseClient } from '@supabase/supabase-js'
import { createInvoke } from '../../../src/client/invoke.ts'
import { figure } from '../benchmark.ts'
import { entryMaker } from '../workload.ts'
import type { Cost } from './cpu.ts'

/** Sends entries to ingest as a logger would, one batch at a time. */
export async function sendEntries(
  supabase: SupabaseClient,
  accountIds: string[],
  { rows, batch }: { rows: number; batch: number },
): Promise<void> {
  const invoke = createInvoke(supabase)
  const makeEntry = entryMaker(accountIds)
  for (let sent = 0; sent < rows; sent += batch) {
    const createdAt = new Date().toISOString()
    const logs = Array.from({ length: batch }, () => ({ ...makeEntry(), id: randomUUID(), createdAt }))
    const { accepted } = await invoke<{ accepted: number }>('POST', 'ingest/logs', { logs })
    if (accepted !== batch) throw new Error(`Ingest took ${accepted} of ${batch} entries.`)
  }
}

/** Microseconds a row, which is also seconds a million rows. */
export function perRow(cost: Cost, rows: number): Cost {
  const entries = Object.entries(cost).map(([part, ms]) => [part, figure((1000 * ms) / rows)])
  return Object.fromEntries(entries)
}
