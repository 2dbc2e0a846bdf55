import type { z } from 'zod'
import type {
  ExportPart,
  logsExportQuery,
  reviewsExportQuery,
} from '../../supabase/functions/_shared/contract/exports.ts'
import { type Invoke, type Query, ReviewOpsError } from './invoke.ts'

export type { ExportPart }

type ExportQuery<Schema extends z.ZodType> = Query<Omit<z.output<Schema>, 'cursor' | 'limit'>>

/**
 * A whole file, in parts to be written one after the other. It throws rather than end early.
 *
 * @example
 * const parts = []
 * for await (const { text } of ops.exports.reviews({ format: 'csv' })) parts.push(text)
 * const file = new Blob(parts, { type: 'text/csv' })
 */
export interface ExportsClient {
  reviews(query?: ExportQuery<typeof reviewsExportQuery>): AsyncIterable<ExportPart>
  logs(query?: ExportQuery<typeof logsExportQuery>): AsyncIterable<ExportPart>
}

/** Rows of the largest size can be too much for one call, so a part that fails is asked for again, smaller. */
const ROWS_PER_TRY = [1000, 200, 40]

async function fetchPart(invoke: Invoke, route: string, query: object, tried = 0): Promise<ExportPart> {
  try {
    return await invoke<ExportPart>('GET', route, { ...query, limit: ROWS_PER_TRY[tried] })
  } catch (error) {
    const mayPass = error instanceof ReviewOpsError && (error.status === 0 || error.status >= 500)
    if (!mayPass || tried + 1 === ROWS_PER_TRY.length) throw error
    return fetchPart(invoke, route, query, tried + 1)
  }
}

export function exportsClient(invoke: Invoke): ExportsClient {
  async function* parts(route: string, query: object = {}): AsyncGenerator<ExportPart> {
    let cursor: string | null = null
    do {
      const part = await fetchPart(invoke, route, { ...query, cursor })
      yield part
      cursor = part.nextCursor
    } while (cursor)
  }
  return {
    reviews: (query) => parts('api/exports/reviews', query),
    logs: (query) => parts('api/exports/logs', query),
  }
}
