import type { Context } from 'hono'
import type { z } from 'zod'
import { ApiError } from '../../_shared/contract/api-error.ts'
import { describeIssues } from '../../_shared/contract/fields.ts'
import type { Rejection } from '../../_shared/contract/ingest.ts'
import { decodeText } from '../../_shared/http/read-body.ts'
import type { IngestEnv } from '../admission.ts'
import { tooLarge } from '../sharing/budget.ts'
import { readInTurn } from '../sharing/share-isolate.ts'
import type { Work } from '../sharing/work.ts'
import { parseItem, parseJson, TOO_MANY_VALUES, Unreadable } from './parse-item.ts'
import { splitLines } from './split-lines.ts'
import { splitLists } from './split-lists.ts'

export const MAX_BATCH_ITEMS = 5000

const MAX_FAULTS_NAMED = 30

export interface Batch {
  /**
   * Parsed as they are asked for, since 5 MB of small objects can take 150 MB when all are alive.
   * So a fault of the body may be thrown late: read to the end before storing anything.
   */
  items: AsyncIterable<[index: number, item: unknown]>
  work: Work
}

function tooMany(): ApiError {
  return tooLarge(`A batch holds up to ${MAX_BATCH_ITEMS} items.`)
}

function notJson({ reason }: Unreadable, where = ''): ApiError {
  return new ApiError('INVALID_JSON', `The body is not JSON${where}: ${reason}`)
}

/** The lines are counted first, and split again, since keeping them would keep all their text alive. */
function linesOf(body: Uint8Array | string): Iterable<string> {
  let count = 0
  for (const _ of splitLines(body)) if (++count > MAX_BATCH_ITEMS) throw tooMany()
  return splitLines(body)
}

/** The text of each item, and whether one that is not JSON stands alone, as a line does. */
async function splitDocument(
  text: string,
  key: string,
  work: Work,
): Promise<{ texts: Iterable<string>; areLines: boolean }> {
  const { outline, items } = await splitLists(text, work)
  const document = parseJson(outline)
  if (document instanceof Unreadable) {
    // NDJSON under another content type starts with a line that is an object by itself.
    const [, firstLine] = /^\s*(\{[^\n]*)\n\s*\S/.exec(text) ?? []
    if (!firstLine || (await parseItem(firstLine, work)) instanceof Unreadable) throw notJson(document)
    return { texts: linesOf(text), areLines: true }
  }
  const fields = document as Record<string, unknown> | null
  const places = Array.isArray(document) ? document : fields?.[key]
  // NDJSON of one line.
  if (places === undefined && (fields?.accountId ?? fields?.platform) !== undefined)
    return { texts: [text], areLines: false }
  if (!Array.isArray(places)) {
    const shapes = `{"${key}": [...]}, an array, or NDJSON with the content type application/x-ndjson`
    throw new ApiError('INVALID_BODY', `The body must be ${shapes}.`)
  }
  if (places.length > MAX_BATCH_ITEMS) throw tooMany()
  return { texts: places.map((place) => items[place] as string), areLines: false }
}

/** The items of a document that is too short to break any limit, and so needs no splitting. */
function shortList(text: string, key: string): unknown[] | undefined {
  if (text.length > 2 * MAX_BATCH_ITEMS) return undefined
  const document = parseJson(text)
  const items = Array.isArray(document) ? document : (document as Record<string, unknown> | null)?.[key]
  return Array.isArray(items) ? items : undefined
}

/** The items of `{[key]: [...]}`, a bare array or NDJSON, not yet validated. */
export async function* parseBatch(
  body: Uint8Array,
  key: string,
  isNdjson: boolean,
  work: Work,
): Batch['items'] {
  const document = isNdjson ? undefined : decodeText(body)
  const few = document === undefined ? undefined : shortList(document, key)
  if (few) return yield* few.entries()
  const { texts, areLines } =
    document === undefined
      ? { texts: linesOf(body), areLines: true }
      : await splitDocument(document, key, work)
  let index = 0
  for (const text of texts) {
    // Each await costs a tenth as much as an item, so only a real promise gets one.
    let item = parseItem(text, work)
    if (item instanceof Promise) item = await item
    if (item instanceof Unreadable && !areLines && item.reason !== TOO_MANY_VALUES)
      throw notJson(item, `, in item ${index}`)
    yield [index++, item]
    const pause = work.pause()
    if (pause) await pause
  }
}

export async function readBatch(c: Context<IngestEnv>, key: 'logs' | 'reviews'): Promise<Batch> {
  const { bytes, work } = await readInTurn(c, key)
  const isNdjson = /ndjson|jsonl/i.test(c.req.header('content-type') ?? '')
  return { items: parseBatch(bytes, key, isNdjson, work), work }
}

/** What is wrong with an item, in a length that does not grow with it. */
export function describeFaults({ issues }: z.ZodError, work: Work): string {
  work.spend('fault', issues.length)
  const more = issues.length > MAX_FAULTS_NAMED ? `; and ${issues.length - MAX_FAULTS_NAMED} more` : ''
  return describeIssues({ issues: issues.slice(0, MAX_FAULTS_NAMED) } as z.ZodError) + more
}

/** The rejection of an item of a batch that failed its schema. */
export function rejectionOf(index: number, item: unknown, error: z.ZodError, work: Work): Rejection {
  if (!(item instanceof Unreadable))
    return { index, code: 'INVALID_ENTRY', message: describeFaults(error, work) }
  return item.reason === TOO_MANY_VALUES
    ? { index, code: 'INVALID_ENTRY', message: `The item is too large: ${item.reason}.` }
    : { index, code: 'INVALID_JSON', message: `The line is not JSON: ${item.reason}` }
}
