import { ApiError } from '../../_shared/contract/api-error.ts'
import type { Rejection } from '../../_shared/contract/ingest.ts'
import { readText } from '../../_shared/http/read-body.ts'
import { splitArray } from './split-array.ts'

export const MAX_BATCH_ITEMS = 5000

/**
 * Items are parsed as they are asked for, since 5 MB of small objects can take 150 MB when all are alive.
 * So a fault of the body may be thrown late: read to the end before storing anything.
 */
export type Batch = Iterable<[index: number, item: unknown]>

/** Stands in for an NDJSON line that is not JSON, so that the line is rejected alone. */
class UnreadableLine {
  readonly reason: string

  constructor(reason: string) {
    this.reason = reason
  }
}

/** A string, which may lack its end so that no text is searched twice, or a number that JSON does not have. */
const STRING_OR_NON_FINITE = /("[^"\\]*(?:\\.[^"\\]*)*"?)|NaN|-?Infinity/g

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text)
  } catch (error) {
    return new UnreadableLine((error as Error).message)
  }
}

/** Python writes NaN and Infinity bare. They become null, as in JavaScript, so that one does not cost the batch. */
function parseLine(line: string): unknown {
  const value = parseJson(line)
  if (!(value instanceof UnreadableLine) || !/NaN|Infinity/.test(line)) return value
  return parseJson(line.replace(STRING_OR_NON_FINITE, (_, text?: string) => text ?? 'null'))
}

function tooMany(): ApiError {
  return new ApiError(
    'PAYLOAD_TOO_LARGE',
    `A batch holds up to ${MAX_BATCH_ITEMS} items. Send fewer at once.`,
  )
}

function notJson({ reason }: UnreadableLine, where = ''): ApiError {
  return new ApiError('INVALID_JSON', `The body is not JSON${where}: ${reason}`)
}

function* parseLines(text: string): Batch {
  for (let start = 0, index = 0; start < text.length; ) {
    const end = text.indexOf('\n', start) + 1 || text.length
    const line = text.slice(start, end)
    start = end
    if (line.trim() === '') continue
    if (index === MAX_BATCH_ITEMS) throw tooMany()
    yield [index++, parseLine(line)]
  }
}

/** The text of each item, if the body is an array or `{[key]: [...]}` and nothing more. */
function splitDocument(text: string, key: string): string[] | undefined {
  const opening = new RegExp(String.raw`^\s*(\{\s*"${key}"\s*:\s*)?\[`).exec(text)
  const array = opening && splitArray(text, opening[0].length, MAX_BATCH_ITEMS + 1)
  if (!array) return undefined
  if (array.items.length > MAX_BATCH_ITEMS) throw tooMany()
  return array.rest.trim() === (opening[1] ? '}' : '') ? array.items : undefined
}

function* parseItems(texts: string[]): Batch {
  for (const [index, text] of texts.entries()) {
    const item = parseLine(text)
    if (item instanceof UnreadableLine) throw notJson(item, `, in item ${index}`)
    yield [index, item]
  }
}

function parseDocument(text: string, key: string): Batch {
  const texts = splitDocument(text, key)
  if (texts) return parseItems(texts)

  const document = parseLine(text)
  if (document instanceof UnreadableLine) {
    // NDJSON under another content type starts with a line that is an object by itself.
    const firstLine = text.trimStart().split('\n', 1)[0] ?? ''
    if (firstLine.startsWith('{') && !(parseLine(firstLine) instanceof UnreadableLine))
      return parseLines(text)
    throw notJson(document)
  }
  const fields = document as Record<string, unknown> | null
  const items = fields?.[key]
  // NDJSON of one line.
  if (items === undefined && (fields?.accountId ?? fields?.platform) !== undefined) return [[0, document]]
  if (!Array.isArray(items)) {
    const shapes = `{"${key}": [...]}, an array, or NDJSON with the content type application/x-ndjson`
    throw new ApiError('INVALID_BODY', `The body must be ${shapes}.`)
  }
  if (items.length > MAX_BATCH_ITEMS) throw tooMany()
  return items.entries()
}

/** The items of `{[key]: [...]}`, a bare array or NDJSON, not yet validated. */
export async function readBatch(request: Request, key: string): Promise<Batch> {
  const text = await readText(request)
  const isLines = /ndjson|jsonl/i.test(request.headers.get('content-type') ?? '')
  return isLines ? parseLines(text) : parseDocument(text, key)
}

/** The rejection for an item of `readBatch` that was not JSON, if it is one. */
export function unreadable(item: unknown, index: number): Rejection | undefined {
  if (!(item instanceof UnreadableLine)) return undefined
  return { index, code: 'INVALID_JSON', message: `The line is not JSON: ${item.reason}` }
}
