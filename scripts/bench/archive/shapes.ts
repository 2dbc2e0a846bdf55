import type { LogEntry } from '../../../supabase/functions/_shared/contract/log-entry.ts'
import { LIMITS } from '../../../supabase/functions/_shared/redaction/limits.ts'
import { seededRandom } from '../workload.ts'

const random = seededRandom(5)

/** Text that hardly compresses, from `span` characters that begin at the code `first`. */
function noise(length: number, first = 0x23, span = 57): string {
  return String.fromCharCode(...Array.from({ length }, () => first + Math.floor(random() * span)))
}

/** Three bytes a character. */
function wideNoise(length: number): string {
  return noise(length, 0x4e00, 20_000)
}

/** Every value is its own, so no dictionary helps: the most work for each byte. */
export function distinct(entry: LogEntry): LogEntry {
  return {
    ...entry,
    status: 'SUCCESS',
    resourceId: noise(8),
    errorCode: noise(8),
    errorMessage: noise(8),
    userAgent: noise(8),
    requestPayload: noise(8),
    responseSummary: noise(8),
  }
}

/** Every field as long as ingest allows. */
export function widest(entry: LogEntry): LogEntry {
  const payload = (): string[] => Array.from({ length: 4 }, () => wideNoise(LIMITS.payloadBytes / 12 - 5))
  return {
    ...entry,
    status: 'SUCCESS',
    resourceId: wideNoise(LIMITS.label),
    errorCode: wideNoise(LIMITS.label),
    errorMessage: wideNoise(LIMITS.errorMessage),
    userAgent: wideNoise(LIMITS.userAgent),
    requestPayload: payload(),
    responseSummary: payload(),
  }
}
