import { randomUUID } from 'node:crypto'
import type pg from 'pg'
import type { LogEntry } from '../../../supabase/functions/_shared/contract/log-entry.ts'
import { sendAll } from '../senders.ts'

export type OrganizationOf = Map<string, string>

const COLUMNS = `created_at, id, organization_id, platform, account_id, operation_type, status, resource_id, error_type,
  error_message, execution_time_ms, retry_count, auth_type_detected, proxy_used, user_agent, request_payload, response_summary`

const TYPES = `timestamptz uuid uuid text uuid text public.operation_status text text
  text integer integer public.auth_type text text jsonb jsonb`.split(/\s+/)

const MAX_PARAMETERS = 65_535

const tuples: string[] = []

function rowOf(entry: LogEntry, organizationOf: OrganizationOf, createdAt: string): unknown[] {
  const { accountId, requestPayload, responseSummary } = entry
  return [
    ...[createdAt, randomUUID(), organizationOf.get(accountId as string), 'platform-a', accountId],
    ...[entry.operationType, entry.status, entry.resourceId, entry.errorType, entry.errorMessage],
    ...[
      entry.executionTimeMs,
      entry.retryCount ?? 0,
      entry.authTypeDetected,
      entry.proxyUsed,
      entry.userAgent,
    ],
    ...[JSON.stringify(requestPayload), JSON.stringify(responseSummary)],
  ]
}

/** Prepared once for each connection. VALUES is the quickest form while its parameters fit, and arrays after that. */
function insertOf(rows: unknown[][]): pg.QueryConfig {
  const into = `insert into public.operation_logs (${COLUMNS})`
  if (rows.length * TYPES.length > MAX_PARAMETERS) {
    const text = `${into} select * from unnest(${TYPES.map((type, i) => `$${i + 1}::${type}[]`)})`
    return { name: 'arrays', text, values: TYPES.map((_, i) => rows.map((row) => row[i])) }
  }
  tuples[rows.length] ??= rows
    .map((_, row) => `(${TYPES.map((_, i) => `$${row * TYPES.length + i + 1}`)})`)
    .join()
  return { name: `values ${rows.length}`, text: `${into} values ${tuples[rows.length]}`, values: rows.flat() }
}

/** One INSERT for each batch, straight into our table, with no validation, deduplication, profiles or rollups. */
export function insertPlainly(
  pool: pg.Pool,
  batchesBySender: LogEntry[][][],
  organizationOf: OrganizationOf,
): Promise<void> {
  return sendAll(batchesBySender, (batch) => {
    const now = new Date().toISOString()
    return pool.query(insertOf(batch.map((entry) => rowOf(entry, organizationOf, now))))
  })
}
