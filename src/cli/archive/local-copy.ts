import { mkdtempSync, rmSync } from 'node:fs'
import { writeFile } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import type { ArchiveBucket } from '../../../supabase/functions/_shared/archive/bucket.ts'
import type { ArchiveFile } from '../../../supabase/functions/_shared/archive/manifest.ts'
import { downloadArchiveFile } from '../../../supabase/functions/_shared/archive/read-file.ts'

const DOWNLOADS_AT_ONCE = 4

/** Runs `work` on checked copies of these files, in a private folder that is removed afterwards. */
export async function withLocalCopy<T>(
  bucket: ArchiveBucket,
  files: ArchiveFile[],
  work: (paths: string[], folder: string) => Promise<T>,
): Promise<T> {
  const folder = mkdtempSync(join(tmpdir(), 'reviewops-archive-'))
  const remove = (): void => rmSync(folder, { recursive: true, force: true })
  const removeAndDie = (signal: NodeJS.Signals): void => {
    remove()
    process.kill(process.pid, signal)
  }
  const copy = async (file: ArchiveFile): Promise<string> => {
    const path = join(folder, `${file.sha256}.parquet`)
    await writeFile(path, await downloadArchiveFile(bucket, file))
    return path
  }
  process.once('SIGINT', removeAndDie).once('SIGTERM', removeAndDie)
  try {
    const paths: string[] = []
    for (let first = 0; first < files.length; first += DOWNLOADS_AT_ONCE) {
      paths.push(...(await Promise.all(files.slice(first, first + DOWNLOADS_AT_ONCE).map(copy))))
    }
    return await work(paths, folder)
  } finally {
    process.off('SIGINT', removeAndDie).off('SIGTERM', removeAndDie)
    remove()
  }
}
