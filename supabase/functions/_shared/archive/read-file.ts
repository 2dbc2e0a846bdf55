import { createHash } from 'node:crypto'
import type { ArchiveBucket } from './bucket.ts'
import type { Line } from './columns.ts'
import { DamagedArchive } from './damaged-archive.ts'
import type { ArchiveFile } from './manifest.ts'
import { readParquet } from './read-parquet.ts'

export function sha256(bytes: Uint8Array): string {
  return createHash('sha256').update(bytes).digest('hex')
}

/** A file's bytes, checked against its checksum. */
export async function downloadArchiveFile(bucket: ArchiveBucket, file: ArchiveFile): Promise<Uint8Array> {
  const bytes = await bucket.download(file.path)
  if (!bytes) throw new DamagedArchive(file.path, 'is missing')
  if (sha256(bytes) !== file.sha256) throw new DamagedArchive(file.path, 'does not match its checksum')
  return bytes
}

/** A file's lines, checked against its checksum, row count and time range. */
export async function readArchiveLines(bucket: ArchiveBucket, file: ArchiveFile): Promise<Line[]> {
  const lines = await readParquet(await downloadArchiveFile(bucket, file))
  if (lines.length !== file.rows) {
    throw new DamagedArchive(file.path, `has ${lines.length} rows, not ${file.rows}`)
  }
  if (lines[0]?.[0] !== file.firstCreatedAt || lines.at(-1)?.[0] !== file.lastCreatedAt) {
    throw new DamagedArchive(file.path, 'does not cover its time range')
  }
  return lines
}
