import { z } from 'zod'
import {
  ENTRY_FIELDS,
  type EntryFields,
  FIELDS,
  type Field,
  type FieldKind,
  type FieldName,
  type KindInputs,
  TAG_LIMITS,
} from './contract/entry-fields.ts'
import { externalId, timestamp, uuid } from './fields.ts'

type Input<Of extends Field> = Of extends { choices: readonly (infer Choice)[] }
  ? Choice
  : KindInputs[Of['kind']]
type RequiredName = {
  [Name in FieldName]: EntryFields[Name] extends { required: true } ? Name : never
}[FieldName]

/** One operation of a scraper. It names its account by `accountId`, or by `platform` and `account`. */
export type LogEntry = { [Name in RequiredName]: Input<EntryFields[Name]> } & {
  [Name in Exclude<FieldName, RequiredName>]?: Input<EntryFields[Name]> | null | undefined
}

const INT4_MAX = 2 ** 31 - 1
const COUNT_RULE = `must be a number from 0 to ${INT4_MAX}`
const DIGITS_RULE = 'is a number too long for JavaScript to keep its digits. Send it as text'
const TAG_NAME = new RegExp(
  String.raw`^(?!__proto__$)[\p{L}\p{M}\p{N}_.:/-]{1,${TAG_LIMITS.nameLength}}$`,
  'u',
)

const count = z.number(COUNT_RULE).min(0, COUNT_RULE).max(INT4_MAX, COUNT_RULE)

function oneOf<const Choices extends readonly string[]>(choices: Choices) {
  return z.enum(choices, `must be ${choices.join(' or ')}`)
}

function tagsProblem(tags: Record<string, unknown>): string | undefined {
  const given = Object.entries(tags).filter(([, value]) => value != null && value !== '')
  if (given.length > TAG_LIMITS.count) return `an entry has at most ${TAG_LIMITS.count}, not ${given.length}`
  for (const [name, value] of given) {
    if (!TAG_NAME.test(name)) return `a name has 1 to ${TAG_LIMITS.nameLength} letters, digits or _ - . : /`
    if (typeof value === 'object' || String(value).length > TAG_LIMITS.valueLength)
      return `"${name}" must be text of at most ${TAG_LIMITS.valueLength} characters`
    if (typeof value === 'number' && Math.abs(value) > Number.MAX_SAFE_INTEGER)
      return `"${name}" ${DIGITS_RULE}`
  }
  return undefined
}

const SCHEMAS: Record<FieldKind, (field: Field) => z.ZodType> = {
  uuid: () => uuid,
  time: () => timestamp,
  choice: ({ choices }) => oneOf(choices ?? []),
  text: ({ required }) => z.string(required ? 'is required, as text' : 'must be text'),
  code: () =>
    z
      .union([z.string(), z.number()], 'must be text or a number')
      .refine((code) => typeof code === 'string' || Math.abs(code) <= Number.MAX_SAFE_INTEGER, DIGITS_RULE),
  name: () => externalId,
  proxy: () =>
    z.union([z.string(), z.object({ server: z.string() })], 'must be text, or an object with a server'),
  milliseconds: () => count,
  count: () => count.int('must be a whole number'),
  boolean: () => z.boolean('must be true or false'),
  json: () => z.unknown(),
  tags: () =>
    z
      .record(z.string(), z.unknown(), 'must be an object, such as {"job": "nightly"}')
      .refine((tags) => tagsProblem(tags) === undefined, {
        error: ({ input }) => tagsProblem(input as Record<string, unknown>),
      }),
  list: () => z.array(z.string('must be text'), 'must be a list of names'),
}

function schemaOf(field: Field): z.ZodType {
  const schema = SCHEMAS[field.kind](field)
  const given = field.required ? schema : field.kind === 'json' ? schema.optional() : schema.nullish()
  return field.description ? given.describe(field.description) : given
}

export const operationStatus = oneOf(ENTRY_FIELDS.status.choices)
export const authType = oneOf(ENTRY_FIELDS.authTypeDetected.choices)

/** Null counts as absent, and fields that are not listed are ignored. */
export const logEntry = z
  .object(
    Object.fromEntries(FIELDS.map((field) => [field.name, schemaOf(field)])),
    'An entry must be a JSON object',
  )
  .refine((entry) => entry.id == null || entry.createdAt != null, {
    path: ['createdAt'],
    error: 'is required with an id, since the two together mark a duplicate',
  })
  .refine((entry) => entry.accountId != null || entry.platform != null, {
    path: ['accountId'],
    error: 'is required, or else a platform',
  }) as z.ZodType as z.ZodType<LogEntry, LogEntry>
