import type { ExportPart } from '../../supabase/functions/_shared/contract/exports.ts'
import { ReviewOpsError } from './invoke.ts'
import type { Input, RouteCall } from './route.ts'

export type { ExportPart }

type ExportRoute = 'GET api/exports/reviews' | 'GET api/exports/logs'
type ExportQuery<Name extends ExportRoute> = Omit<Input<Name>, 'cursor' | 'limit'>
type GetPart = (page: { cursor?: string; limit?: number }) => Promise<ExportPart>

/** Rows of the largest size can be too much for one call, so a part that fails is asked for again, smaller. */
const ROWS_PER_TRY = [1000, 200, 40]

async function fetchPart(get: GetPart, cursor: string | undefined, tried = 0): Promise<ExportPart> {
  try {
    return await get({ cursor, limit: ROWS_PER_TRY[tried] })
  } catch (error) {
    const mayPass = error instanceof ReviewOpsError && (error.status === 0 || error.status >= 500)
    if (!mayPass || tried + 1 === ROWS_PER_TRY.length) throw error
    return fetchPart(get, cursor, tried + 1)
  }
}

async function* parts(get: GetPart): AsyncIterable<ExportPart> {
  let cursor: string | undefined
  do {
    const part = await fetchPart(get, cursor)
    yield part
    cursor = part.nextCursor ?? undefined
  } while (cursor)
}

/**
 * A whole file, in parts to be written one after the other. It throws rather than end early.
 *
 * @example
 * const parts = []
 * for await (const { text } of ops.exports.reviews({ format: 'csv' })) parts.push(text)
 * const file = new Blob(parts, { type: 'text/csv' })
 */
export function exportsClient(route: RouteCall) {
  return {
    reviews: (query?: ExportQuery<'GET api/exports/reviews'>) =>
      parts((page) => route('GET api/exports/reviews')({ ...query, ...page })),
    logs: (query?: ExportQuery<'GET api/exports/logs'>) =>
      parts((page) => route('GET api/exports/logs')({ ...query, ...page })),
  }
}
