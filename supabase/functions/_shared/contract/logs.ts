import { z } from 'zod'
import { cleanProxy } from '../redaction/index.ts'
import { ENTRY_FIELDS, type EntryFields, type Field, type FieldKind, type FieldName } from './entry-fields.ts'
import { plainText, timestamp, uuid } from './fields.ts'
import { logColumns } from './log-columns.ts'
import { authType, operationStatus } from './log-entry.ts'
import { pageOf, pageQuery } from './paging.ts'
import { accountReportQuery } from './reports.ts'
import { trueOrFalse } from './reviews.ts'
import { model, type Routes, USER_OR_SECRET_KEY } from './route.ts'

export const logFilter = accountReportQuery.extend({
  operationType: plainText(63).optional(),
  status: operationStatus.optional(),
  errorType: plainText(255).optional(),
  proxyUsed: plainText(255).overwrite(cleanProxy).optional().describe('With or without its credentials.'),
  proxyGroup: plainText(255)
    .optional()
    .describe('A host without its port, or an IPv4 /24 or /16 such as 10.1.3.0/24.'),
  hasProxy: trueOrFalse.optional(),
  resourceId: plainText(255).optional(),
  userAgent: plainText(512).optional(),
  authTypeDetected: authType.optional(),
  q: plainText(200)
    .optional()
    .describe('Plain text to find in the error message or resource id, in any case.'),
})

const logsQuery = logFilter.extend(pageQuery)

export type LogsQuery = z.output<typeof logsQuery>

/** How each kind of field is read back. */
function storedKinds() {
  const text = z.string()
  return {
    uuid,
    time: timestamp,
    choice: text,
    text,
    code: text,
    name: text,
    proxy: text,
    milliseconds: z.int(),
    count: z.int(),
    boolean: z.boolean(),
    json: z.unknown() as z.ZodType<z.core.util.JSONType>,
    tags: z.record(text, text),
    list: z.array(text),
  } satisfies Record<FieldKind, z.ZodType>
}

type Stored<Of extends Field> =
  | (Of extends { choices: readonly (infer Choice)[] }
      ? Choice
      : z.output<ReturnType<typeof storedKinds>[Of['kind']]>)
  | (Of extends { required: true } | { derived: true } | { default: unknown } ? never : null)

/** An entry as it is stored. */
export type Log = {
  [Name in FieldName as EntryFields[Name] extends { unstored: true } ? never : Name]: Stored<
    EntryFields[Name]
  >
}

const log = model('Log', () => {
  const kinds = storedKinds()
  const shape = logColumns([]).map(({ field, notNull }) => {
    const { kind, choices }: Field = ENTRY_FIELDS[field]
    const schema = choices ? z.enum(choices) : kinds[kind]
    return [field, notNull ? schema : schema.nullable()]
  })
  return z.object(Object.fromEntries(shape)) as z.ZodType as z.ZodType<Log>
})

export const logRoutes = {
  'GET api/logs': {
    summary: 'List log entries, newest first.',
    callers: USER_OR_SECRET_KEY,
    query: logsQuery,
    reply: pageOf(log),
  },
} satisfies Routes
