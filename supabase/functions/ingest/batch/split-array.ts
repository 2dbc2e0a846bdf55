export interface SplitArray {
  /** The text of each item, which may or may not be JSON. */
  items: string[]
  /** What follows the array. Empty if splitting stopped at the limit. */
  rest: string
}

/** The place of the quote that ends the string which opens at `start`, or the end of the text. */
function endOfString(text: string, start: number): number {
  for (let at = text.indexOf('"', start + 1); at !== -1; at = text.indexOf('"', at + 1)) {
    let backslashes = 0
    while (text[at - 1 - backslashes] === '\\') backslashes++
    if (backslashes % 2 === 0) return at
  }
  return text.length
}

/**
 * Cuts the JSON array whose first item starts at `first` into at most `limit` items, parsing none.
 * Undefined if the array never closes.
 */
export function splitArray(text: string, first: number, limit: number): SplitArray | undefined {
  const items: string[] = []
  let start = first
  let depth = 0
  for (let at = first; at < text.length; at++) {
    const char = text[at]
    if (char === '"') at = endOfString(text, at)
    else if (char === '[' || char === '{') depth++
    else if (depth > 0 && (char === ']' || char === '}')) depth--
    else if (depth === 0 && (char === ',' || char === ']')) {
      const item = text.slice(start, at)
      const isEmptyArray = char === ']' && items.length === 0 && item.trim() === ''
      if (!isEmptyArray) items.push(item)
      if (char === ']') return { items, rest: text.slice(at + 1) }
      if (items.length === limit) return { items, rest: '' }
      start = at + 1
    }
  }
  return undefined
}
