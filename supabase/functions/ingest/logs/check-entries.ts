import type { Buffer } from 'node:buffer'
import { z } from 'zod'
import { FIELDS, LIST_LIMITS } from '../../_shared/contract/entry-fields.ts'
import { respellTime } from '../../_shared/contract/fields.ts'
import type { Rejection } from '../../_shared/contract/ingest.ts'
import { type LogEntry, logEntry } from '../../_shared/contract/log-entry.ts'
import { batchClassifier, type Classifier } from '../../_shared/errors/classify-error.ts'
import { redactionEffort } from '../../_shared/redaction/index.ts'
import { type Batch, rejectionOf } from '../batch/read-batch.ts'
import { MAX_STORED_BYTES, tooLarge } from '../sharing/budget.ts'
import { writeEntry } from './encode-entries.ts'
import { RecordArray } from './record-array.ts'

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

const HOUR_MS = 3_600_000

/** How many rollups an entry's empty fields need, beyond those in `seen`, to which they are added. */
function newFieldRollups(
  { emptyFields, createdAt, operationType }: LogEntry,
  seen: Map<string, Set<string>>,
): number {
  if (!emptyFields?.length) return 0
  const period = `${createdAt && Math.floor(Date.parse(createdAt) / HOUR_MS)} ${operationType}`
  const fields = seen.get(period) ?? new Set()
  seen.set(period, fields)
  const before = fields.size
  for (const field of emptyFields.slice(0, LIST_LIMITS.count)) fields.add(field)
  return fields.size - before
}

/** A batch's valid entries, redacted, as a private.log_entry[] that is undefined for none, and why the others are not. */
export async function checkEntries({
  items,
  work,
}: Batch): Promise<{ entries: Buffer | undefined; invalid: Rejection[] }> {
  const out = new RecordArray(work.bytes, work.allocate)
  const invalid: Rejection[] = []
  const fieldRollups = new Map<string, Set<string>>()
  const classify = batchClassifier()
  for await (const [index, item] of items) {
    const { data, error } = parseEntry(item)
    if (data && Object.hasOwn((item as LogEntry).tags ?? {}, '__proto__')) {
      // Zod drops this key without a word.
      invalid.push({ index, code: 'INVALID_ENTRY', message: 'tags: no tag can be named __proto__' })
      continue
    }
    if (error) {
      invalid.push(rejectionOf(index, item, error, work))
      continue
    }
    work.spend('emptyField', newFieldRollups(data, fieldRollups))
    const effortBefore = redactionEffort()
    out.record(() => writeEntry(out, { index, entry: withErrorType(data, classify) }))
    work.spend('redaction', redactionEffort() - effortBefore)
    if (out.textBytes > MAX_STORED_BYTES) {
      const counted = "numbers written out in full, and a resource's attributes once for each record"
      throw tooLarge(`This batch's entries would store over ${MAX_STORED_BYTES} bytes, with ${counted}.`)
    }
  }
  return { entries: out.isEmpty ? undefined : out.finish(), invalid }
}
