import type { Work } from '../sharing/work.ts'
import { CLOSE_LIST, CLOSE_OBJECT, COMMA, chargeForParsing, OPEN_LIST, scanJson } from './scan-json.ts'

/** Counted as commas and opening brackets. A payload is cut before it has this many. */
const MAX_FIELD_VALUES = 12_000
export const MAX_ITEM_VALUES = 50_000
export const TOO_MANY_VALUES = `it holds more than ${MAX_ITEM_VALUES} values`

/** In a body up to this size, nothing costs enough to be counted first. */
const UNCOUNTED_BYTES = 256 * 1024

/** Stands in for an item that could not be parsed, so that it can be rejected alone. */
export class Unreadable {
  readonly reason: string

  constructor(reason: string) {
    this.reason = reason
  }
}

/** A string, which may lack its end so that no text is searched twice, or a number that JSON does not have. */
const STRING_OR_NON_FINITE = /("[^"\\]*(?:\\.[^"\\]*)*"?)|NaN|-?Infinity/g

function parseStrictly(text: string): unknown {
  try {
    return JSON.parse(text)
  } catch (error) {
    return new Unreadable((error as Error).message)
  }
}

/** Python writes NaN and Infinity bare. They become null, as in JavaScript, so that one does not cost the batch. */
export function parseJson(text: string): unknown {
  const value = parseStrictly(text)
  if (!(value instanceof Unreadable) || !/NaN|Infinity/.test(text)) return value
  return parseStrictly(text.replace(STRING_OR_NON_FINITE, (_, string?: string) => string ?? 'null'))
}

/** The item with each field cut after `maxFieldValues`. Undefined if it has too many values even then. */
async function trim(text: string, work: Work, maxFieldValues: number): Promise<string | undefined> {
  const closers: string[] = []
  let kept = ''
  let copied = 0
  let isSkipping = false
  let inField = 0
  let inItem = 0

  await scanJson(text, work, (mark, at, depth) => {
    const closes = mark === CLOSE_LIST || mark === CLOSE_OBJECT
    if (depth === 1) {
      if (isSkipping) copied = at
      isSkipping = false
      inField = 0
    } else if (isSkipping) return false
    else if (closes) closers.pop()
    else {
      if (mark !== COMMA) closers.push(mark === OPEN_LIST ? ']' : '}')
      isSkipping = ++inField > maxFieldValues
      if (isSkipping)
        kept += text.slice(copied, mark === COMMA ? at : at + 1) + closers.splice(0).reverse().join('')
    }
    return !closes && ++inItem > MAX_ITEM_VALUES
  })
  if (inItem > MAX_ITEM_VALUES) return undefined
  return isSkipping ? kept : kept + text.slice(copied)
}

function parseCounted(text: string, work: Work): unknown {
  if (work.bytes > UNCOUNTED_BYTES) chargeForParsing(text, work)
  return parseJson(text)
}

async function parseLong(text: string, work: Work, maxFieldValues: number): Promise<unknown> {
  const kept = await trim(text, work, maxFieldValues)
  if (kept === undefined) return new Unreadable(TOO_MANY_VALUES)
  if (work.bytes > UNCOUNTED_BYTES) await scanJson(kept, work, () => false, true)
  return parseJson(kept)
}

/**
 * One item's value, or an `Unreadable`, and for a long item a promise of either. Its cost is counted before it is
 * parsed, and with `cutsFields` the end of a field that is too long to be stored is never parsed.
 */
export function parseItem(text: string, work: Work, cutsFields = true): unknown {
  return text.length > 2 * MAX_FIELD_VALUES
    ? parseLong(text, work, cutsFields ? MAX_FIELD_VALUES : MAX_ITEM_VALUES)
    : parseCounted(text, work)
}
