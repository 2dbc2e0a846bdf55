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

const ZONED_TIME = /^(\d{4}-\d\d-\d\d)[T ](\d\d:\d\d)(:\d\d(?:\.\d+)?)? ?(?:Z|UTC|([+-]\d\d):?(\d\d)?)$/i

/** A time with its zone as Postgres, Python or Java print it, such as `2026-01-31 09:30:00+09`, in `timestamp`'s spelling. */
export function respellTime(text: string): string {
  const [, day, clock, seconds = ':00', hours, minutes = '00'] = ZONED_TIME.exec(text) ?? []
  if (!day) return text
  return `${day}T${clock}${seconds}${hours ? `${hours}:${minutes}` : 'Z'}`
}

function startOf(text: string): string {
  return /^\d{4}-\d\d-\d\d$/.test(text) ? `${text}T00:00:00Z` : respellTime(text)
}

const timeText = z.string(`must be a day, or ${TIME_EXAMPLE}`)

/** A time, or a day, which starts at midnight UTC. */
export const timeOrDay = timeText.transform(startOf).pipe(timestamp)

/** An end of a range, as `timeOrDay`. A "+" that was not escaped in a query string arrives as a space. */
export const rangeEnd = timeText
  .transform((text) => startOf(text.replace(/(?<=:[\d.]+) (\d\d(:?\d\d)?)$/, '+$1')))
  .pipe(timestamp)

/** The body of a pause or a mute. Strict, since a misspelt `until` would mean for good. */
export const untilOrForGood = z.strictObject({
  until: timeOrDay.nullish().describe('When it ends by itself. Left out, it lasts for good.'),
})

/** Text that Postgres can hold as it is, of up to `maxLength` characters. */
export function plainText(maxLength: number): z.ZodString {
  return z
    .string()
    .trim()
    .min(1, 'must not be empty')
    .max(maxLength, `must have at most ${maxLength} characters`)
    .refine((text) => !text.includes('\0') && text.isWellFormed(), 'must not hold a NUL or half a character')
}

const ID_RULE = 'must be text, or a whole number short enough for JSON to keep its digits'

/** A platform's own id for something. */
export const externalId = z
  .union([z.string(), z.int(ID_RULE).transform(String)], ID_RULE)
  .pipe(plainText(255))

/** `true` or `false` in a query string. */
export const queryFlag = z.stringbool({ error: 'must be true or false' })

/** Every field that is wrong, and why. */
export function describeIssues(error: z.ZodError): string {
  return error.issues
    .map((issue) => (issue.path.length > 0 ? `${issue.path.join('.')}: ${issue.message}` : issue.message))
    .join('; ')
}
