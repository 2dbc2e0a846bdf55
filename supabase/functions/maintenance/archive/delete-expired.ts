import type { ArchiveBucket } from '../../_shared/archive/bucket.ts'
import { type ArchiveKey, folderOf, manifestPath } from '../../_shared/archive/layout.ts'
import { call, SERVICE } from '../../_shared/postgres/database.ts'
import { BUSY, queue } from './queue.ts'
import { archiveKey, type PartitionKey } from './records.ts'

/** Deletes up to 1,000 files of the oldest archive that is past its retention. */
export async function deleteExpired(
  bucket: ArchiveBucket,
): Promise<{ done: boolean; expired: ArchiveKey[] }> {
  const expiring = await queue((sql) => sql.call<PartitionKey>('private.expire_archives'))
  if (expiring === BUSY) return { done: false, expired: [] }
  const [oldest] = expiring
  if (!oldest) return { done: true, expired: [] }

  const key = archiveKey(oldest)
  // The manifest goes first, so that readers never find one whose files are gone.
  await bucket.remove([manifestPath(key)])
  const paths = await bucket.list(folderOf(key))
  if (paths.length > 0) await bucket.remove(paths)

  const [left] = await bucket.list(folderOf(key))
  if (left !== undefined && paths.includes(left)) throw new Error(`Storage did not delete ${left}.`)
  if (left !== undefined) return { done: false, expired: [] }
  await call(SERVICE, 'private.forget_archive', oldest)
  return { done: expiring.length === 1, expired: [key] }
}
