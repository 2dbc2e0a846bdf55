import { z } from 'zod'
import {
  ENTRY_FIELDS,
  type EntryFields,
  FIELDS,
  type Field,
  type FieldKind,
  type FieldName,
  type KindInputs,
} from './entry-fields.ts'
import { externalId, timestamp, uuid } from './fields.ts'
import { DIGITS_RULE, hasLostDigits } from './lost-digits.ts'
import { tagsProblem } from './tags.ts'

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

const count = z.number(COUNT_RULE).min(0, COUNT_RULE).max(INT4_MAX, COUNT_RULE)

function oneOf<const Choices extends readonly string[]>(choices: Choices) {
  return z.enum(choices, `must be ${choices.join(' or ')}`)
}

const SCHEMAS: Record<FieldKind, (field: Field) => z.ZodType> = {
  uuid: () => uuid,
  time: () => timestamp,
  choice: ({ choices }) => oneOf(choices ?? []),
  text: ({ required }) => z.string(required ? 'is required, as text' : 'must be text'),
  code: () =>
    z
      .union([z.string(), z.number()], 'must be text or a number')
      .refine((code) => !hasLostDigits(code), DIGITS_RULE),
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
