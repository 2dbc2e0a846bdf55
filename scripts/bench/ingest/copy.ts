import { randomUUID } from 'node:crypto'
import { Readable } from 'node:stream'
import { pipeline } from 'node:stream/promises'
import type pg from 'pg'
import { from as copyFrom } from 'pg-copy-streams'
import type { LogEntry } from '../../../supabase/functions/_shared/contract/log-entry.ts'

const COPY = `copy public.operation_logs (
  created_at, id, organization_id, platform, account_id, operation_type, status, resource_id, error_type, error_message,
  execution_time_ms, retry_count, auth_type_detected, proxy_used, user_agent, request_payload, response_summary
) from stdin`

/** The text of a COPY, made beforehand so that the baseline is Postgres's own ceiling. The workload needs no escapes. */
export function copyText(entries: LogEntry[], organizationOf: Map<string, string>): Buffer[] {
  const firstAt = Date.now() - 1000
  const lines = entries.map((entry, i) =>
    [
      new Date(firstAt + Math.floor(i / 1000))
        .toISOString()
        .replace('Z', `${String(i % 1000).padStart(3, '0')}Z`),
      ...[
        randomUUID(),
        organizationOf.get(entry.accountId as string),
        'platform-a',
        entry.accountId,
        entry.operationType,
      ],
      ...[entry.status, entry.resourceId, entry.errorType, entry.errorMessage, entry.executionTimeMs],
      ...[entry.retryCount ?? 0, entry.authTypeDetected, entry.proxyUsed, entry.userAgent],
      ...[JSON.stringify(entry.requestPayload), JSON.stringify(entry.responseSummary)],
    ]
      .map((value) => value ?? '\\N')
      .join('\t'),
  )
  const chunks: Buffer[] = []
  for (let start = 0; start < lines.length; start += 1000) {
    chunks.push(Buffer.from(`${lines.slice(start, start + 1000).join('\n')}\n`))
  }
  return chunks
}

export function copyIn(db: pg.Client, text: Buffer[]): Promise<void> {
  return pipeline(Readable.from(text), db.query(copyFrom(COPY)))
}
