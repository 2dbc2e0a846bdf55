import type pg from 'pg'
import { snakeKey } from '../../../supabase/functions/_shared/contract/camel-case.ts'
import type { LogEntry } from '../../../supabase/functions/_shared/contract/log-entry.ts'

const BUFFER_SIZE = 100

const FIELDS = [
  ...['accountId', 'operationType', 'status', 'resourceId', 'errorCode', 'errorType', 'errorMessage'],
  ...['executionTimeMs', 'retryCount', 'authTypeDetected', 'sessionRefreshed', 'proxyUsed', 'userAgent'],
  ...['requestPayload', 'responseSummary'],
] as (keyof LogEntry)[]

const INDEXES = [
  ...['user_id', 'account_id', 'created_at', 'status, created_at', 'operation_type, status'],
  ...['error_type, created_at', 'auth_type_detected, status', 'user_id, operation_type, status, created_at'],
  'status, error_type, auth_type_detected, created_at',
]

/** One table with a random key and an index for each question that anyone might ask. */
export async function createUsualTable(db: pg.Client): Promise<void> {
  await db.query(`
    create schema usual;
    create table usual.operation_logs (
      id uuid primary key default gen_random_uuid(), created_at timestamptz not null default clock_timestamp(),
      user_id uuid not null, account_id uuid not null, operation_type text not null, status text not null,
      resource_id text, error_code text, error_type text, error_message text, execution_time_ms integer,
      retry_count integer, auth_type_detected text, session_refreshed boolean, proxy_used text, user_agent text,
      request_payload jsonb, response_summary jsonb
    );
    ${INDEXES.map((columns) => `create index on usual.operation_logs (${columns});`).join('\n')}`)
}

function insertOf(rows: number): string {
  const columns = ['user_id', ...FIELDS.map(snakeKey)]
  const tuples = Array.from({ length: rows }, (_, row) =>
    columns.map((_, i) => `$${row * columns.length + i + 1}`),
  )
  return `insert into usual.operation_logs (${columns.join(', ')}) values (${tuples.join('), (')})`
}

/** A buffer of 100 and one multi-row INSERT at a time, with no deduplication, profiles or rollups. */
export async function insertBuffered(
  db: pg.Client,
  entries: LogEntry[],
  userOf: Map<string, string>,
): Promise<void> {
  const fullInsert = insertOf(BUFFER_SIZE)
  for (let start = 0; start < entries.length; start += BUFFER_SIZE) {
    const buffer = entries.slice(start, start + BUFFER_SIZE)
    const values = buffer.flatMap((entry) => [
      userOf.get(entry.accountId as string),
      ...FIELDS.map((field) => entry[field]),
    ])
    await db.query(buffer.length === BUFFER_SIZE ? fullInsert : insertOf(buffer.length), values)
  }
}
