import type { ArchiveBucket } from '../../_shared/archive/bucket.ts'
import type { ArchiveResult } from '../../_shared/contract/archives.ts'
import type { Sql } from '../../_shared/postgres/database.ts'
import { BUSY, queue } from './queue.ts'
import { archiveKey, type PartitionKey } from './records.ts'
import { type Setback, STEPS } from './steps.ts'

/** No step starts after this long on files, so a call's CPU is at most this and one more file. */
const FILE_WORK_MS = 100
/** The other steps keep Postgres busy, not the function, so more of them fit. */
const WORK_MS = 10_000
const MAX_STEPS = 100

interface NextStep extends PartitionKey {
  tableName: string
  step: keyof typeof STEPS
  fileNumber: number
}

async function takeStep(
  sql: Sql,
  bucket: ArchiveBucket,
  skipped: string[],
): Promise<(NextStep & { setback: Setback }) | undefined> {
  const [next] = await sql.call<NextStep>('private.next_archive_step', { skipped })
  if (!next) return undefined
  const setback = await STEPS[next.step]({ sql, bucket, key: archiveKey(next), fileNumber: next.fileNumber })
  return { ...next, setback }
}

/** Moves the due partitions towards the bucket, oldest first. One that has to wait holds up no other. */
export async function archiveDue(bucket: ArchiveBucket): Promise<ArchiveResult> {
  const result: ArchiveResult = { done: false, filesWritten: 0, filesVerified: 0, dropped: [], waiting: [] }
  const skipped: string[] = []
  const used = { steps: 0, ms: 0, fileMs: 0 }
  while (used.steps < MAX_STEPS && used.ms < WORK_MS && used.fileMs < FILE_WORK_MS) {
    const startedAt = performance.now()
    const taken = await queue((sql) => takeStep(sql, bucket, skipped))
    if (taken === BUSY) return result
    if (!taken) return { ...result, done: true }

    const { setback, step, tableName } = taken
    const key = archiveKey(taken)
    // Thrown only now, so that the step has committed what it learned.
    if (setback && 'fault' in setback) throw new Error(`${key.month} ${key.status}: ${setback.fault}`)
    if (setback) {
      result.waiting.push({ ...key, waitsFor: setback.waitsFor })
      skipped.push(tableName)
      continue
    }
    const tookMs = performance.now() - startedAt
    used.steps++
    used.ms += tookMs
    if (step === 'write' || step === 'verify') used.fileMs += tookMs
    if (step === 'write') result.filesWritten++
    if (step === 'verify') result.filesVerified++
    if (step === 'drop') result.dropped.push(key)
  }
  return result
}
