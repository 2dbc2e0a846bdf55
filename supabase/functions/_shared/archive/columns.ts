interface CellTypes {
  /** ISO 8601 in UTC, with six decimals. */
  time: string
  uuid: string
  /** JSON too, as Postgres prints it, since parsing would round its numbers. */
  text: string
  integer: number
  boolean: boolean
}

export type ColumnKind = keyof CellTypes

/** Every stored column of operation_logs. Archiving stops with an error while the two differ. */
export const COLUMNS = [
  { name: 'created_at', kind: 'time', required: true },
  { name: 'id', kind: 'uuid', required: true },
  { name: 'status', kind: 'text', required: true },
  { name: 'organization_id', kind: 'uuid', required: true },
  { name: 'account_id', kind: 'uuid', required: true },
  { name: 'platform', kind: 'text', required: true },
  { name: 'operation_type', kind: 'text', required: true },
  { name: 'execution_time_ms', kind: 'integer', required: false },
  { name: 'retry_count', kind: 'integer', required: true },
  { name: 'auth_type_detected', kind: 'text', required: false },
  { name: 'session_refreshed', kind: 'boolean', required: true },
  { name: 'proxy_used', kind: 'text', required: false },
  { name: 'error_type', kind: 'text', required: false },
  { name: 'error_code', kind: 'text', required: false },
  { name: 'error_message', kind: 'text', required: false },
  { name: 'resource_id', kind: 'text', required: false },
  { name: 'user_agent', kind: 'text', required: false },
  { name: 'screenshot_path', kind: 'text', required: false },
  { name: 'request_payload', kind: 'text', required: false },
  { name: 'response_summary', kind: 'text', required: false },
] as const satisfies { name: string; kind: ColumnKind; required: boolean }[]

export const COLUMN_NAMES: string[] = COLUMNS.map(({ name }) => name)

export type Cell = CellTypes[ColumnKind] | null

/** A row as its cells, in the order of COLUMNS. */
export type Line = [createdAt: string, id: string, ...rest: Cell[]]

export type ArchivedLog = {
  [Column in (typeof COLUMNS)[number] as Column['name']]:
    | CellTypes[Column['kind']]
    | (Column['required'] extends true ? never : null)
}
