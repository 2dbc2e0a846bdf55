import { ApiError, type Rejection } from './errors.ts'
import { readText } from './read-body.ts'

export const MAX_BATCH_ITEMS = 5000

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
    413,
    'PAYLOAD_TOO_LARGE',
    `A batch holds up to ${MAX_BATCH_ITEMS} items. Send fewer at once.`,
  )
}

function parseLines(text: string): unknown[] {
  const items: unknown[] = []
  for (let start = 0; start < text.length; ) {
    const end = text.indexOf('\n', start) + 1 || text.length
    const line = text.slice(start, end)
    start = end
    if (line.trim() === '') continue
    if (items.length === MAX_BATCH_ITEMS) throw tooMany()
    items.push(parseLine(line))
  }
  return items
}

function parseDocument(text: string, key: string): unknown[] {
  const document = parseLine(text)
  if (document instanceof UnreadableLine) {
    // NDJSON under another content type starts with a line that is an object by itself.
    const firstLine = text.trimStart().split('\n', 1)[0] ?? ''
    if (firstLine.startsWith('{') && !(parseLine(firstLine) instanceof UnreadableLine))
      return parseLines(text)
    throw new ApiError(400, 'INVALID_JSON', `The body is not JSON: ${document.reason}`)
  }
  const fields = document as Record<string, unknown> | null
  const items = Array.isArray(document) ? document : fields?.[key]
  // NDJSON of one line.
  if (items === undefined && fields?.accountId !== undefined) return [document]
  if (!Array.isArray(items)) {
    const shapes = `{"${key}": [...]}, an array, or NDJSON with the content type application/x-ndjson`
    throw new ApiError(400, 'INVALID_BODY', `The body must be ${shapes}.`)
  }
  if (items.length > MAX_BATCH_ITEMS) throw tooMany()
  return items
}

/** The items of `{[key]: [...]}`, a bare array or NDJSON, not yet validated. */
export async function readBatch(request: Request, key: string): Promise<unknown[]> {
  const text = await readText(request)
  const isLines = /ndjson|jsonl/i.test(request.headers.get('content-type') ?? '')
  return isLines ? parseLines(text) : parseDocument(text, key)
}

/** The rejection for an item of `readBatch` that was not JSON, if it is one. */
export function unreadable(item: unknown, index: number): Rejection | undefined {
  if (!(item instanceof UnreadableLine)) return undefined
  return { index, code: 'INVALID_JSON', message: `The line is not JSON: ${item.reason}` }
}
