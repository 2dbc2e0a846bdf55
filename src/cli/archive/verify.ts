import type { ArchiveBucket } from '../../../supabase/functions/_shared/archive/bucket.ts'
import { DamagedArchive } from '../../../supabase/functions/_shared/archive/damaged-archive.ts'
import { type ArchiveKey, manifestPath } from '../../../supabase/functions/_shared/archive/layout.ts'
import { type ArchiveFile, readManifest } from '../../../supabase/functions/_shared/archive/manifest.ts'
import { readArchiveLines } from '../../../supabase/functions/_shared/archive/read-file.ts'
import type { PartitionRetention } from '../../../supabase/functions/_shared/contract/archives.ts'

export interface Verdict extends ArchiveKey {
  files: number
  rows: number
  problems: string[]
}

async function listedFiles(bucket: ArchiveBucket, partition: PartitionRetention): Promise<ArchiveFile[]> {
  const manifest = await readManifest(bucket, partition)
  if (!manifest) throw new DamagedArchive(manifestPath(partition), 'is missing')
  const bytes = manifest.files.reduce((sum, file) => sum + file.bytes, 0)
  if (
    manifest.rows !== partition.rows ||
    manifest.files.length !== partition.files ||
    bytes !== partition.bytes
  ) {
    throw new DamagedArchive(manifestPath(partition), "disagrees with the database's record of the archive")
  }
  return manifest.files
}

/** Downloads and decodes every file of an archive. A failure of Storage is thrown, since it proves nothing. */
export async function verifyArchive(bucket: ArchiveBucket, partition: PartitionRetention): Promise<Verdict> {
  const problems: string[] = []
  const noteDamage = (error: unknown): never[] => {
    if (!(error instanceof DamagedArchive)) throw error
    problems.push(error.message)
    return []
  }
  for (const file of await listedFiles(bucket, partition).catch(noteDamage)) {
    await readArchiveLines(bucket, file).catch(noteDamage)
  }
  return {
    month: partition.month,
    status: partition.status,
    files: partition.files,
    rows: partition.rows,
    problems,
  }
}
