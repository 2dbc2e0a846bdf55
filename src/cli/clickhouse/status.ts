import type { SupabaseClient } from '@supabase/supabase-js'
import type { ArchiveKey } from '../../../supabase/functions/_shared/archive/layout.ts'
import { URL_SETTING } from '../../../supabase/functions/_shared/clickhouse/connection.ts'
import { camelCase } from '../../../supabase/functions/_shared/contract/camel-case.ts'
import { count } from '../terminal/format.ts'
import { printable } from '../terminal/output.ts'
import { table } from '../terminal/table.ts'

/** A partition that ClickHouse does not have in full. */
export interface Gap extends ArchiveKey {
  id: number
  archived: boolean
  filesLoaded: number
}

export interface ShippingStatus {
  /** The id of the ClickHouse table. Null while shipping is off. */
  target: string | null
  servesReads: boolean
  queuedRows: number
  lagSeconds: number
  lastError: string | null
  gaps: Gap[]
}

export const SHIPPING_IS_OFF = `Shipping is off. Set ${URL_SETTING} for the functions, then run: reviewops clickhouse ship`

export async function readStatus(supabase: SupabaseClient): Promise<ShippingStatus> {
  const { data, error } = await supabase.rpc('shipping_status')
  if (error) throw new Error(`Could not read the state of shipping: ${error.message}`)
  return camelCase([data].flat()[0]) as ShippingStatus
}

export function describeStatus(status: ShippingStatus): string {
  const { target, servesReads, queuedRows, lagSeconds, lastError, gaps } = status
  const failure = lastError ? [`The last run failed. ${printable(lastError)}`] : []
  if (target === null) return [SHIPPING_IS_OFF, ...failure].join('\n')
  const missing = table(gaps, [
    ['month', (gap) => gap.month],
    ['status', (gap) => gap.status],
    ['comes with', (gap) => `reviewops clickhouse ${gap.archived ? 'load-archives' : 'ship'}`],
  ])
  return [
    queuedRows === 0
      ? 'Shipping is on, and no new rows wait.'
      : `Shipping is on. New rows waiting: ${count(queuedRows)}, the oldest for ${count(lagSeconds)} s.`,
    ...failure,
    servesReads
      ? 'ClickHouse serves log search and three reports, over the months that it has.'
      : 'Postgres serves all reads. The setting clickhouse_serves_reads changes that.',
    ...(gaps.length > 0 ? ['', 'Not yet in ClickHouse:', missing] : []),
  ].join('\n')
}
