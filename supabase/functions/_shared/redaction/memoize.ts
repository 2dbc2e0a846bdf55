const MAX_ENTRIES = 2000
const MAX_KEY_LENGTH = 512

/** Remembers the results for short strings, which repeat a lot in logs. Starts over when full, so memory is bounded. */
export function memoize<T extends NonNullable<unknown>>(compute: (text: string) => T): (text: string) => T {
  const results = new Map<string, T>()
  return (text) => {
    if (text.length > MAX_KEY_LENGTH) return compute(text)
    let result = results.get(text)
    if (result === undefined) {
      // A slice of a page keeps the whole page alive. This makes a copy that does not.
      const copy = ` ${text}`.slice(1)
      result = compute(copy)
      if (results.size >= MAX_ENTRIES) results.clear()
      results.set(copy, result)
    }
    return result
  }
}
