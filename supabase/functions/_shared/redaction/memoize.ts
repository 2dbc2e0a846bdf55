const MAX_ENTRIES = 2000
const MAX_KEY_LENGTH = 512

/** Remembers the results for short strings, which repeat a lot in logs. Starts over when full, so memory is bounded. */
export function memoize<T extends NonNullable<unknown>>(compute: (text: string) => T): (text: string) => T {
  const results = new Map<string, T>()
  return (text) => {
    if (text.length > MAX_KEY_LENGTH) return compute(text)
    let result = results.get(text)
    if (result === undefined) {
      result = compute(text)
      if (results.size >= MAX_ENTRIES) results.clear()
      results.set(text, result)
    }
    return result
  }
}
