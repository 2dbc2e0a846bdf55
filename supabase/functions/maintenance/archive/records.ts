import type { ArchiveKey } from '../../_shared/archive/layout.ts'
import type { ArchiveFile } from '../../_shared/archive/manifest.ts'
import type { Sql } from '../../_shared/postgres/database.ts'

/** An archive as SQL names it, with the month as its first day. */
export type PartitionKey = { month: string; status: ArchiveKey['status'] }

export function partitionKey({ month, status }: ArchiveKey): PartitionKey {
  return { month: `${month}-01`, status }
}

export function archiveKey({ month, status }: PartitionKey): ArchiveKey {
  return { month: month.slice(0, 7), status }
}

const ISO_MICROSECONDS = 'YYYY-MM-DD"T"HH24:MI:SS.US"Z"'

/** How many files are of parts that have left the database. They come first. */
export async function countStoredFiles(sql: Sql, key: ArchiveKey): Promise<number> {
  const { month, status } = partitionKey(key)
  const [row] = await sql.select<{ count: number }>(
    `select count(*) from private.archive_files f join private.archives a using (month, status)
     where month = $1 and status = $2 and f.part < a.part`,
    [month, status],
  )
  return row?.count ?? 0
}

/** The files of an archive in their order, or just the one with this number. */
export function recordedFiles(sql: Sql, key: ArchiveKey, number?: number): Promise<ArchiveFile[]> {
  const { month, status } = partitionKey(key)
  return sql.select<ArchiveFile>(
    `select path, rows, bytes, sha256,
       to_char(first_created_at, $4) as first_created_at, to_char(last_created_at, $4) as last_created_at
     from private.archive_files
     where month = $1 and status = $2 and ($3::integer is null or number = $3)
     order by number`,
    [month, status, number, ISO_MICROSECONDS],
  )
}
