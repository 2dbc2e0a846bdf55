import { z } from 'zod'

const TIME_EXAMPLE = 'an ISO 8601 time with its zone, such as 2026-01-31T09:30:00Z'

/** Any UUID, whatever its version. */
export const uuid = z.guid('must be a UUID')

/** ISO 8601 allows years, zones and fractions that Postgres refuses. */
function postgresReads(time: string): boolean {
  if (time.length > 40 || time.startsWith('0')) return false
  return time.endsWith('Z') || Number(time.slice(-5, -3)) <= 15
}

/** A time. It stays a string, since a Date has no microseconds. */
export const timestamp = z.iso
  .datetime({ offset: true, abort: true, error: `must be a real date, as ${TIME_EXAMPLE}` })
  .refine(postgresReads, `must be ${TIME_EXAMPLE}`)

/** An end of a range: a time, or a day, which starts at midnight UTC. */
export const rangeEnd = z
  .string()
  // A "+" that was not escaped in a query string arrives as a space.
  .transform((text) =>
    /^\d{4}-\d\d-\d\d$/.test(text) ? `${text}T00:00:00Z` : text.replace(/ (\d\d:\d\d)$/, '+$1'),
  )
  .pipe(timestamp)

/** Text that Postgres can hold as it is, of up to `maxLength` characters. */
export function plainText(maxLength: number): z.ZodString {
  return z
    .string()
    .trim()
    .min(1, 'must not be empty')
    .max(maxLength, `must have at most ${maxLength} characters`)
    .refine((text) => !text.includes('\0') && text.isWellFormed(), 'must not hold a NUL or half a character')
}

/** `true` or `false` in a query string. */
export const queryFlag = z.stringbool({ error: 'must be true or false' })

/** Every field that is wrong, and why. */
export function describeIssues(error: z.ZodError): string {
  return error.issues
    .map((issue) => (issue.path.length > 0 ? `${issue.path.join('.')}: ${issue.message}` : issue.message))
    .join('; ')
}
