import type { Context } from 'hono'
import { z } from 'zod'
import { ApiError } from '../../_shared/contract/api-error.ts'
import { FIELDS } from '../../_shared/contract/entry-fields.ts'
import { describeIssues, respellTime } from '../../_shared/contract/fields.ts'
import type { LogCounts, Rejection } from '../../_shared/contract/ingest.ts'
import { type LogEntry, logEntry } from '../../_shared/contract/log-entry.ts'
import { batchClassifier, type Classifier } from '../../_shared/errors/classify-error.ts'
import { countNewKeys, redactionEffort } from '../../_shared/redaction/index.ts'
import { type IngestEnv, storeBatch } from '../admission.ts'
import { type Batch, unreadable } from '../batch/read-batch.ts'
import { encodeEntries, type IndexedEntry } from './encode-entries.ts'

/** Parsing alone takes half a second for 5 MB of keys that never repeat, and a hosted function has 2 s for all its requests. */
const MAX_NEW_KEYS = 50_000

/** Enough for 5 MB with a secret in every 50 characters. Only text made of little else takes more. */
const MAX_REDACTION_EFFORT = 800_000

const compiledEntry = z.compile(logEntry)

const NO_NAMES = Object.fromEntries(
  FIELDS.filter((field) => field.findsAccount).map(({ name }) => [name, null]),
)

/** Only an entry that fails pays for a second look: at how its time is spelled, and without names that it does not need. */
function parseEntry(item: unknown): ReturnType<typeof compiledEntry.safeParse> {
  const result = compiledEntry.safeParse(item)
  if (result.success || typeof item !== 'object' || item === null || Array.isArray(item)) return result
  const { createdAt, accountId } = item as Record<string, unknown>
  const time = typeof createdAt === 'string' ? respellTime(createdAt) : createdAt
  const hasSpareNames = accountId != null && Object.keys(NO_NAMES).some((name) => name in item)
  if (time === createdAt && !hasSpareNames) return result
  return compiledEntry.safeParse({ ...item, ...(hasSpareNames && NO_NAMES), createdAt: time })
}

function withErrorType(entry: LogEntry, classify: Classifier): LogEntry {
  const isUntyped = entry.status === 'FAILED' && !entry.errorType && (entry.errorCode || entry.errorMessage)
  return isUntyped ? { ...entry, errorType: classify(entry) } : entry
}

/** The valid entries, one at a time. Each of the others is added to `invalid`. */
function* validEntries(batch: Batch, invalid: Rejection[]): Iterable<IndexedEntry> {
  const keysBefore = countNewKeys()
  const effortBefore = redactionEffort()
  const classify = batchClassifier()
  for (const [index, item] of batch) {
    if (countNewKeys() - keysBefore > MAX_NEW_KEYS) {
      const message = `A batch's payloads hold up to ${MAX_NEW_KEYS} different keys. Send fewer entries at once.`
      throw new ApiError('PAYLOAD_TOO_LARGE', message)
    }
    if (redactionEffort() - effortBefore > MAX_REDACTION_EFFORT) {
      const message =
        "This batch's text has too many secrets and names to look through. Send fewer entries at once."
      throw new ApiError('PAYLOAD_TOO_LARGE', message)
    }
    const { data, error } = parseEntry(item)
    if (data) yield { index, entry: withErrorType(data, classify) }
    else
      invalid.push(
        unreadable(item, index) ?? { index, code: 'INVALID_ENTRY', message: describeIssues(error) },
      )
  }
}

/** Validates, redacts and stores a batch of entries. A bad one is rejected alone, by its index. */
export async function storeLogs(c: Context<IngestEnv>, batch: Batch): Promise<LogCounts> {
  const invalid: Rejection[] = []
  const entries = encodeEntries(validEntries(batch, invalid))
  if (!entries) return { accepted: 0, duplicates: 0, rejected: invalid }

  const args = { entries, onlyOrganization: c.var.organizationId }
  const stored = await storeBatch(
    c,
    (sql) => sql.callOne<LogCounts>('private.ingest_logs', args),
    (result) => result.accepted,
  )
  return { ...stored, rejected: [...invalid, ...stored.rejected].sort((a, b) => a.index - b.index) }
}
