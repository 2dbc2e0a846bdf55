import type { ArchiveBucket } from '../../_shared/archive/bucket.ts'
import { COLUMN_NAMES } from '../../_shared/archive/columns.ts'
import type { ArchiveKey } from '../../_shared/archive/layout.ts'
import { readArchiveLines } from '../../_shared/archive/read-file.ts'
import type { RestoreReply } from '../../_shared/contract/archives.ts'
import type { Sql } from '../../_shared/postgres/database.ts'
import { BUSY, queue } from './queue.ts'
import { partitionKey, recordedFiles } from './records.ts'

interface Restore {
  phase: 'restoring' | 'restored'
  restoredFiles: number
  heldUntil: string
}

/** Loads one more file of an archive, or attaches the table when it has them all. */
export async function restoreNextFile(
  bucket: ArchiveBucket,
  key: ArchiveKey,
  holdDays: number,
): Promise<RestoreReply> {
  const partition = partitionKey(key)
  const step = async (sql: Sql): Promise<RestoreReply> => {
    const [restore] = (await sql.call<Restore>('private.begin_restore', { ...partition, holdDays })) as [
      Restore,
    ]
    const finished = { ...key, done: true, heldUntil: restore.heldUntil }
    if (restore.phase === 'restored') return finished

    const [file] = await recordedFiles(sql, key, restore.restoredFiles + 1)
    if (!file) {
      await sql.call('private.finish_restore', partition)
      return finished
    }
    const lines = JSON.stringify(await readArchiveLines(bucket, file))
    await sql.call('private.restore_archive_file', { ...partition, columns: COLUMN_NAMES, lines })
    return { ...key, done: false }
  }
  const reply = await queue(step)
  return reply === BUSY ? { ...key, done: false } : reply
}
