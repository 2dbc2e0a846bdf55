import type { ArchiveBucket } from '../../_shared/archive/bucket.ts'
import { COLUMN_NAMES, type Line } from '../../_shared/archive/columns.ts'
import { DamagedArchive } from '../../_shared/archive/damaged-archive.ts'
import { type ArchiveKey, filePath, manifestPath } from '../../_shared/archive/layout.ts'
import { type ArchiveFile, writeManifest } from '../../_shared/archive/manifest.ts'
import { readArchiveLines, sha256 } from '../../_shared/archive/read-file.ts'
import type { Sql } from '../../_shared/postgres/database.ts'
import { countStoredFiles, partitionKey, recordedFiles } from './records.ts'
import { writeParquet } from './write-parquet.ts'

/**
 * A file ends at whichever comes first. The rows bound a call's CPU. The bytes, counted as JSON, bound
 * its memory, and keep rows that hardly compress under the 6 MB that Storage advises for a plain upload.
 */
const FILE_LIMITS = { maxRows: 5000, maxBytes: 4_500_000 }

/** The most that Storage takes. */
const REMOVE_AT_ONCE = 1000

export interface StepContext {
  sql: Sql
  bucket: ArchiveBucket
  key: ArchiveKey
  fileNumber: number
}

/** Nothing when the step was done. Otherwise why the partition has to wait, or what was found wrong. */
export type Setback = { waitsFor: string } | { fault: string } | undefined

function sealedLines(
  { sql, key, fileNumber }: StepContext,
  limits: { maxRows: number; maxBytes?: number },
): Promise<Line[]> {
  const args = { ...partitionKey(key), fileNumber, columns: COLUMN_NAMES, ...limits }
  return sql.call<Line>('private.read_sealed_logs', args)
}

function sameLines(these: Line[], those: Line[]): boolean {
  return (
    these.length === those.length &&
    these.every((line, row) => line.every((cell, place) => cell === those[row]?.[place]))
  )
}

/** Takes the files that may be written again out of the manifest. Those of earlier parts stay. */
async function withdrawPart({ sql, bucket, key }: StepContext): Promise<void> {
  const stored = (await recordedFiles(sql, key)).slice(0, await countStoredFiles(sql, key))
  if (stored.length > 0) await writeManifest(bucket, key, stored)
  else await bucket.remove([manifestPath(key)])
}

async function seal(context: StepContext): Promise<Setback> {
  const { sql, bucket, key } = context
  const before = await recordedFiles(sql, key)
  const [sealed] = await sql.call<boolean>('private.seal_log_partition', partitionKey(key))
  if (!sealed) return { waitsFor: 'a long transaction that writes to its month' }

  const kept = await recordedFiles(sql, key)
  if (before.length > 0 && kept.length === (await countStoredFiles(sql, key))) await withdrawPart(context)
  // A restored month of several parts is written afresh, maybe in fewer files.
  const forgotten = before.slice(kept.length).map(({ path }) => path)
  for (let at = 0; at < forgotten.length; at += REMOVE_AT_ONCE)
    await bucket.remove(forgotten.slice(at, at + REMOVE_AT_ONCE))
  return undefined
}

async function write(context: StepContext): Promise<Setback> {
  const { sql, bucket, key, fileNumber } = context
  const lines = await sealedLines(context, FILE_LIMITS)
  const bytes = writeParquet(lines)
  const path = filePath(key, fileNumber)
  await bucket.upload(path, bytes, 'application/vnd.apache.parquet')
  await sql.call('private.record_archive_file', {
    ...partitionKey(key),
    number: fileNumber,
    path,
    rows: lines.length,
    bytes: bytes.length,
    sha256: sha256(bytes),
    firstCreatedAt: lines[0]?.[0],
    lastCreatedAt: lines.at(-1)?.[0],
    lastId: lines.at(-1)?.[1],
  })
  return undefined
}

async function summarize({ sql, key }: StepContext): Promise<Setback> {
  await sql.call('private.summarize_sealed_day', partitionKey(key))
  return undefined
}

/** What is wrong with a file in the bucket, compared cell by cell with the partition. */
async function findDamage(context: StepContext): Promise<string | undefined> {
  const [file] = (await recordedFiles(context.sql, context.key, context.fileNumber)) as [ArchiveFile]
  try {
    const stored = await readArchiveLines(context.bucket, file)
    if (sameLines(stored, await sealedLines(context, { maxRows: file.rows }))) return undefined
    return `${file.path} does not hold the partition's rows.`
  } catch (error) {
    if (error instanceof DamagedArchive) return error.message
    throw error
  }
}

async function verify(context: StepContext): Promise<Setback> {
  const { sql, key, fileNumber } = context
  const damage = await findDamage(context)
  await sql.call('private.settle_archive_file', {
    ...partitionKey(key),
    number: fileNumber,
    matches: !damage,
  })
  if (!damage) return undefined
  await withdrawPart(context)
  return { fault: `${damage} No row was dropped, and the next run writes the file again.` }
}

async function drop(context: StepContext): Promise<Setback> {
  const { sql, bucket, key } = context
  await writeManifest(bucket, key, await recordedFiles(sql, key))
  const [outcome] = await sql.call<string>('private.drop_archived_partition', partitionKey(key))
  if (outcome === 'dropped') return undefined
  if (outcome === 'locked') return { waitsFor: 'a long query that uses its month' }
  if (outcome === 'unshipped') return { waitsFor: 'its rows to reach ClickHouse' }
  await withdrawPart(context)
  return {
    fault: 'Its rows changed after it was sealed. No row was dropped, and the next run archives it afresh.',
  }
}

/** Each is safe to repeat after a kill: what it does in Storage comes before its commit. */
export const STEPS = { seal, write, summarize, verify, drop }
