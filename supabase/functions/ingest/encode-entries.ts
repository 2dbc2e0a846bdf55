import type { LogEntry } from '../_shared/log-entry.ts'
import { cleanLabel, cleanProxy, cleanText, LIMITS, payloadJson } from '../_shared/redaction/index.ts'

export interface IndexedEntry {
  index: number
  entry: LogEntry
}

function clean(value: string | number | null | undefined, maxLength: number): string | undefined {
  return value == null || value === '' ? undefined : cleanText(String(value), maxLength)
}

/** Entries with no time of their own arrive now, a microsecond apart so that they keep their order. */
let lastArrivalMicros = 0

function arrivalTime(): string {
  lastArrivalMicros = Math.max(lastArrivalMicros + 1, Date.now() * 1000)
  const micros = String(lastArrivalMicros % 1000).padStart(3, '0')
  return new Date(Math.floor(lastArrivalMicros / 1000)).toISOString().replace('Z', `${micros}Z`)
}

function encodeEntry({ index, entry }: IndexedEntry): string {
  const scalars = JSON.stringify({
    index,
    id: entry.id ?? crypto.randomUUID(),
    created_at: entry.createdAt ?? arrivalTime(),
    account_id: entry.accountId,
    operation_type: cleanLabel(entry.operationType, LIMITS.label),
    status: entry.status,
    execution_time_ms: entry.executionTimeMs == null ? undefined : Math.round(entry.executionTimeMs),
    retry_count: entry.retryCount,
    auth_type_detected: entry.authTypeDetected,
    session_refreshed: entry.sessionRefreshed,
    proxy_used: entry.proxyUsed ? cleanProxy(entry.proxyUsed) : undefined,
    error_type: clean(entry.errorType, LIMITS.label),
    error_code: clean(entry.errorCode, LIMITS.label),
    error_message: clean(entry.errorMessage, LIMITS.errorMessage),
    resource_id: clean(entry.resourceId, LIMITS.label),
    user_agent: clean(entry.userAgent, LIMITS.userAgent),
    screenshot_path: clean(entry.screenshotPath, LIMITS.label),
  })
  const request = payloadJson(entry.requestPayload) ?? 'null'
  const response = payloadJson(entry.responseSummary) ?? 'null'
  return `${scalars.slice(0, -1)},"request_payload":${request},"response_summary":${response}}`
}

export function encodeEntries(entries: IndexedEntry[]): string {
  return `[${entries.map(encodeEntry).join(',')}]`
}
