import type { Context } from 'hono'
import type { z } from 'zod'
import { ApiError } from '../contract/api-error.ts'
import { describeIssues } from '../contract/fields.ts'
import { tagsOf } from '../contract/tag-params.ts'
import { readText } from './read-body.ts'

const MAX_JSON_BYTES = 256 * 1024

/** `value` as `schema` reads it, or a 400 that names the fields. */
export function validate<Schema extends z.ZodType>(schema: Schema, value: unknown): z.output<Schema> {
  const result = schema.safeParse(value)
  if (!result.success) throw new ApiError('INVALID_REQUEST', describeIssues(result.error))
  return result.data
}

/** The query string, with each `tag.<name>` under `tags`. An empty parameter, as a blank form field gives, is absent. */
export function queryOf<Schema extends z.ZodType>(c: Context, schema: Schema): z.output<Schema> {
  const given = Object.entries(c.req.query()).filter(([, value]) => value !== '')
  const tags = tagsOf(given)
  // Zod drops this key without a word, which would widen the filter.
  if (tags && Object.hasOwn(tags, '__proto__'))
    throw new ApiError('INVALID_REQUEST', 'tag.__proto__: no tag can have this name.')
  return validate(schema, { ...Object.fromEntries(given), ...(tags && { tags }) })
}

/** The JSON body. No body counts as `{}`. */
export async function bodyOf<Schema extends z.ZodType>(
  c: Context,
  schema: Schema,
): Promise<z.output<Schema>> {
  const text = await readText(c.req.raw, MAX_JSON_BYTES)
  let value: unknown
  try {
    value = text === '' ? {} : JSON.parse(text)
  } catch (error) {
    throw new ApiError('INVALID_JSON', `The body is not JSON: ${(error as Error).message}`)
  }
  return validate(schema, value)
}

/** The row, or a 404. Another organization's row looks the same as none. */
export function found<T>(row: T | undefined, what: string): T {
  if (row === undefined || row === null)
    throw new ApiError('NOT_FOUND', `There is no ${what}, or it is not yours.`)
  return row
}
