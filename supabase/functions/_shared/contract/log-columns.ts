import { snakeKey } from './camel-case.ts'
import { FIELDS, type Field, type FieldKind, type FieldName } from './entry-fields.ts'

const COLUMN_TYPES = {
  uuid: 'uuid',
  time: 'time',
  choice: 'text',
  text: 'text',
  code: 'text',
  name: 'text',
  proxy: 'text',
  milliseconds: 'integer',
  count: 'integer',
  boolean: 'boolean',
  json: 'json',
  tags: 'json',
  list: 'json',
} as const satisfies Record<FieldKind, string>

/** How a value is held outside Postgres. JSON is held as its text, since parsing would round its numbers. */
export type ColumnType = (typeof COLUMN_TYPES)[FieldKind]

export interface LogColumn {
  name: string
  field: FieldName
  type: ColumnType
  notNull: boolean
  default: Field['default']
}

/** Every stored column of operation_logs: those of the `leading` fields, then the rest in the table's order. */
export function logColumns(leading: FieldName[]): LogColumn[] {
  const place = (name: FieldName): number => (leading.includes(name) ? leading.indexOf(name) : leading.length)
  return FIELDS.filter((field) => !field.unstored)
    .sort((a, b) => place(a.name) - place(b.name))
    .map((field) => ({
      name: snakeKey(field.name),
      field: field.name,
      type: COLUMN_TYPES[field.kind],
      notNull: Boolean(field.required ?? field.derived) || field.default !== undefined,
      default: field.default,
    }))
}
