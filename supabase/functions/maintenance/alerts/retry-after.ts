const MAX_INTEGER = 2 ** 31 - 1

/** The wait that a Retry-After header asks for, in seconds or as a date. Undefined if it asks for none. */
export function retryAfterSeconds(header: string | null, now: number): number | undefined {
  const text = header?.trim() ?? ''
  // Date.parse would make a date of "-5".
  const seconds = /^[A-Z]/i.test(text) ? (Date.parse(text) - now) / 1000 : Number(text)
  return seconds > 0 ? Math.min(Math.ceil(seconds), MAX_INTEGER) : undefined
}
