import { timestamp } from '../../_shared/contract/fields.ts'
import { type Page, readCursor, toPage } from '../../_shared/contract/paging.ts'
import type { Sql } from '../../_shared/postgres/database.ts'

interface Listing {
  /** A SELECT with a `created_at`. Its values are $4 and up. */
  source: string
  values?: unknown[]
  /** The unique column that breaks ties. */
  id?: 'id' | 'userId'
}

export interface PageQuery {
  limit: number
  cursor?: string
}

type Listed = Record<'createdAt' | 'id' | 'userId', string>

/** A page of a small table or view, as far as RLS shows it. */
export async function newestFirst<Item>(
  sql: Sql,
  { source, values = [], id = 'id' }: Listing,
  { limit, cursor }: PageQuery,
): Promise<Page<Item>> {
  const [createdAt = null, lastId = null] = readCursor(cursor, timestamp)
  const column = id === 'id' ? 'id' : 'user_id'
  const rows = await sql.select<Item & Listed>(
    `select * from (${source}) listed
     where $1::timestamptz is null or (created_at, ${column}) < ($1, $2::uuid)
     order by created_at desc, ${column} desc
     limit $3`,
    [createdAt, lastId, limit + 1, ...values],
  )
  return toPage(rows, limit, (row) => [row.createdAt, row[id]])
}
