import type { Buffer } from 'node:buffer'
import type { LogEntry } from '../_shared/log-entry.ts'
import { cleanLabel, cleanProxy, cleanText, LIMITS, payloadJson } from '../_shared/redaction/index.ts'
import { RecordArray } from './record-array.ts'

export interface IndexedEntry {
  index: number
  entry: LogEntry
}

type Time = [seconds: number, micros: number]

let lastArrivalMicros = 0

/** Entries with no time of their own arrive now, a microsecond apart so that they keep their order. */
function arrivalTime(): Time {
  lastArrivalMicros = Math.max(lastArrivalMicros + 1, Date.now() * 1000)
  return [Math.floor(lastArrivalMicros / 1e6), lastArrivalMicros % 1e6]
}

/** Reads a valid ISO time. Its fraction is read apart, since a Date stops at milliseconds. */
function timeOf(iso: string): Time {
  const fraction = iso[19] === '.' ? Number.parseFloat(iso.slice(19)) : 0
  return [Math.floor(Date.parse(iso) / 1000), Math.round(fraction * 1e6)]
}

function clean(value: string | number | null | undefined, maxLength: number): string | undefined {
  return value == null || value === '' ? undefined : cleanText(String(value), maxLength)
}

function payload(value: unknown): string | undefined {
  return value == null ? undefined : payloadJson(value)
}

/** The fields of private.log_entry, in its order. */
function writeEntry(out: RecordArray, { index, entry }: IndexedEntry): void {
  out.integer(index)
  out.uuid(entry.id ?? crypto.randomUUID())
  out.timestamp(...(entry.createdAt ? timeOf(entry.createdAt) : arrivalTime()))
  out.uuid(entry.accountId)
  out.text(cleanLabel(entry.operationType, LIMITS.label))
  out.text(entry.status)
  out.integer(entry.executionTimeMs == null ? null : Math.round(entry.executionTimeMs))
  out.integer(entry.retryCount)
  out.text(entry.authTypeDetected)
  out.boolean(entry.sessionRefreshed)
  out.text(entry.proxyUsed ? cleanProxy(entry.proxyUsed) : null)
  out.text(clean(entry.errorType, LIMITS.label))
  out.text(clean(entry.errorCode, LIMITS.label))
  out.text(clean(entry.errorMessage, LIMITS.errorMessage))
  out.text(clean(entry.resourceId, LIMITS.label))
  out.text(clean(entry.userAgent, LIMITS.userAgent))
  out.text(clean(entry.screenshotPath, LIMITS.label))
  out.jsonb(payload(entry.requestPayload))
  out.jsonb(payload(entry.responseSummary))
}

/** Valid entries, redacted and cut to their limits, as a private.log_entry[]. Undefined for none. */
export function encodeEntries(entries: Iterable<IndexedEntry>): Buffer | undefined {
  const out = new RecordArray()
  for (const entry of entries) out.record(() => writeEntry(out, entry))
  return out.isEmpty ? undefined : out.finish()
}
