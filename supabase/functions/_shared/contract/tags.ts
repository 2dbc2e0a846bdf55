import { TAG_LIMITS } from './entry-fields.ts'
import { DIGITS_RULE, hasLostDigits } from './lost-digits.ts'

const TAG_NAME = new RegExp(
  String.raw`^(?!__proto__$)[\p{L}\p{M}\p{N}_.:/-]{1,${TAG_LIMITS.nameLength}}$`,
  'u',
)

export function isMap(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value)
}

/** Both sets of tags, where `own` wins. What is no set of tags is passed on, for ingest to refuse. */
export function mergeTags(shared: unknown, own: unknown): unknown {
  if (shared == null || own == null) return own ?? shared
  if (!isMap(own)) return own
  return isMap(shared) ? { ...shared, ...own } : shared
}

/** Why these tags are refused, if they are. One with no value counts as absent. */
export function tagsProblem(tags: Record<string, unknown>): string | undefined {
  const given = Object.entries(tags).filter(([, value]) => value != null && value !== '')
  if (given.length > TAG_LIMITS.count) return `an entry has at most ${TAG_LIMITS.count}, not ${given.length}`
  for (const [name, value] of given) {
    if (!TAG_NAME.test(name)) return `a name has 1 to ${TAG_LIMITS.nameLength} letters, digits or _ - . : /`
    if (typeof value === 'object' || String(value).length > TAG_LIMITS.valueLength)
      return `"${name}" must be text of at most ${TAG_LIMITS.valueLength} characters`
    if (hasLostDigits(value)) return `"${name}" ${DIGITS_RULE}`
  }
  return undefined
}
