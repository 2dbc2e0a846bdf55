import { type ClickHouse, configuredClickHouse } from '../../_shared/clickhouse/connection.ts'
import {
  addMissingColumns,
  createTables,
  dropMonth,
  findTables,
  insertStatement,
  ROWS_TABLE,
  type TableLabel,
} from '../../_shared/clickhouse/tables.ts'
import { call, SERVICE, transact } from '../../_shared/postgres/database.ts'
import type { Job } from '../job.ts'
import { hasPeers } from './has-peers.ts'

const SHIPMENT_BYTES = 6_000_000
/** With these two, a call stays well inside a hosted function's CPU and time. */
const BYTES_PER_CALL = 36_000_000
const MS_PER_CALL = 20_000

interface Shipment {
  lines: string
  size: number
  more: boolean
  receipt: object
}

/** The tables, made here on a lone server. In a cluster, tables on one node would hold part of the rows. */
async function openTables(clickhouse: ClickHouse): Promise<TableLabel> {
  const tables = await findTables(clickhouse)
  if (tables) {
    await addMissingColumns(clickhouse, tables)
    return tables
  }
  if (await hasPeers(clickhouse))
    throw new Error('ClickHouse has several nodes and no tables. Run: reviewops clickhouse setup')
  return createTables(clickhouse)
}

/** A crash before the acknowledgement sends the same rows again, and the table's key makes them one. */
async function shipNext(clickhouse: ClickHouse, target: string): Promise<Shipment> {
  const shipments = await transact(
    SERVICE,
    (sql) => sql.call<Shipment>('private.next_shipment', { target, maxBytes: SHIPMENT_BYTES }),
    { timeoutMs: 30_000 },
  )
  const shipment = shipments[0] as Shipment
  if (shipment.lines) await clickhouse.insert(insertStatement(), shipment.lines)
  await call(SERVICE, 'private.acknowledge_shipment', { receipt: JSON.stringify(shipment.receipt) })
  return shipment
}

async function expireOldestMonth(clickhouse: ClickHouse, tables: TableLabel): Promise<void> {
  const [oldest] = await clickhouse.select<{ month: string }>(
    `select toStartOfMonth(min(created_at)) as month from ${ROWS_TABLE} having count() > 0`,
  )
  if (!oldest) return
  const [isExpired] = await call<boolean>(SERVICE, 'private.expire_shipped_month', oldest)
  if (isExpired) await dropMonth(clickhouse, tables, oldest.month)
}

export const shipping: Job = async () => {
  const clickhouse = configuredClickHouse()
  if (!clickhouse) {
    await call(SERVICE, 'private.set_shipping_target', { target: null })
    return { done: true }
  }
  const tables = await openTables(clickhouse)
  await call(SERVICE, 'private.set_shipping_target', { target: tables.id })

  const deadline = Date.now() + MS_PER_CALL
  let shipped = 0
  let bytes = 0
  while (bytes < BYTES_PER_CALL && Date.now() < deadline) {
    const shipment = await shipNext(clickhouse, tables.id)
    shipped += shipment.size
    bytes += shipment.lines.length
    if (!shipment.more) {
      await expireOldestMonth(clickhouse, tables)
      return { done: true, shipped }
    }
  }
  return { done: false, shipped }
}
