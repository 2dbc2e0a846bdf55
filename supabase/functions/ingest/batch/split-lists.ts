import { tooLarge } from '../sharing/budget.ts'
import type { Work } from '../sharing/work.ts'
import { CLOSE_LIST, CLOSE_OBJECT, COMMA, OPEN_LIST, scanJson } from './scan-json.ts'

/** In the lists, and again outside them. Only a body that is no batch has so many. */
const MAX_VALUES = 50_000

export interface SplitLists {
  /** The document, with each item of its lists replaced by its place in `items`. It may or may not be JSON. */
  outline: string
  /** The text of each item, which may or may not be JSON. */
  items: string[]
}

/**
 * Cuts the items out of a JSON list, or out of the lists that an object's fields hold, and parses none.
 *
 * @example await splitLists('{"logs":[{"a":1},"b"]}', work) // { outline: '{"logs":[0,1]}', items: ['{"a":1}', '"b"'] }
 */
export async function splitLists(text: string, work: Work): Promise<SplitLists> {
  const listDepth = /^\s*\[/.test(text) ? 1 : 2
  const items: string[] = []
  let outline = ''
  let copied = 0
  let isInList = false
  let otherValues = 0

  await scanJson(text, work, (mark, at, depth) => {
    const closes = mark === CLOSE_LIST || mark === CLOSE_OBJECT
    if (!isInList) {
      if (!closes) otherValues++
      isInList = mark === OPEN_LIST && depth === listDepth
      if (isInList) {
        outline += text.slice(copied, at + 1)
        copied = at + 1
      }
    } else if (depth === listDepth && (closes || mark === COMMA)) {
      const item = text.slice(copied, at)
      // Nothing is left as nothing, so that parsing the outline tells an empty list from a missing item.
      outline += `${item.trim() === '' ? item : items.push(item) - 1}${text[at]}`
      copied = at + 1
      isInList = !closes
      if (item.trim() === '') otherValues++
    }
    if (items.length > MAX_VALUES || otherValues > MAX_VALUES)
      throw tooLarge(`The body has over ${MAX_VALUES} items.`)
    return closes && depth === 1
  })
  // An item that never ends is left out, since it may be of any size.
  return { outline: isInList ? outline : outline + text.slice(copied), items }
}
