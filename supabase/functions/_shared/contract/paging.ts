import { z } from 'zod'
import { ApiError } from './api-error.ts'
import { uuid } from './fields.ts'
import type { Model } from './route.ts'

export interface Page<Item> {
  items: Item[]
  /** Pass it as `cursor` for the next page. Null on the last page. */
  nextCursor: string | null
}

/** A page ends with the item that reaches this size as JSON, whatever its `limit`. */
export const MAX_PAGE_BYTES = 4 * 1024 * 1024

/** The rows for a page. `isFull` says that they stop for their size, not for their number. */
export interface PageRows<Item> {
  rows: Item[]
  isFull: boolean
}

/** The reply of a list. */
export function pageOf<Item>(item: Model<Item>): Model<Page<Item>> {
  return () =>
    z.object({
      items: z.array(item()),
      nextCursor: z.string().nullable().describe('The cursor of the next page. Null on the last.'),
    })
}

const LIMIT_RULE = 'must be a whole number from 1 to 1000'

/** The parameters that every list takes. */
export const pageQuery = {
  limit: z.coerce
    .number<number>(LIMIT_RULE)
    .int(LIMIT_RULE)
    .min(1, LIMIT_RULE)
    .max(1000, LIMIT_RULE)
    .default(100),
  cursor: z.string().max(200).optional(),
}

/** Where a page ended: the last row's sort key, as text so that nothing is rounded, and its id. */
export type Position = [key: string, id: string]

/** The position in a cursor, whose sort key must fit `key`. Both parts are undefined for the first page. */
export function readCursor(cursor: string | undefined, key: z.ZodType<string>): Position | [] {
  if (cursor === undefined) return []
  try {
    return z.tuple([key, uuid]).parse(atob(cursor.replaceAll('-', '+').replaceAll('_', '/')).split('|'))
  } catch {
    throw new ApiError('INVALID_CURSOR', 'cursor: must be the nextCursor of an earlier page of this list.')
  }
}

/** A page from `rows`, of which SQL was asked for `limit + 1`: the extra one tells that there is more. */
export function toPage<Item>(
  rows: Item[],
  limit: number,
  positionOf: (row: Item) => Position,
  isFull = false,
): Page<Item> {
  const items = rows.slice(0, limit)
  const last = items.at(-1)
  if ((rows.length <= limit && !isFull) || last === undefined) return { items, nextCursor: null }
  const cursor = btoa(positionOf(last).join('|'))
  return { items, nextCursor: cursor.replaceAll('+', '-').replaceAll('/', '_').replaceAll('=', '') }
}
