import { logColumns } from '../contract/log-columns.ts'

/** Every stored column of operation_logs. Archiving stops with an error while the two differ. */
export const COLUMNS = logColumns(['createdAt', 'id', 'status', 'organizationId', 'accountId', 'platform'])

export const COLUMN_NAMES: string[] = COLUMNS.map(({ name }) => name)

/** A time is ISO 8601 in UTC, with six decimals. JSON is text, as Postgres prints it. */
export type Cell = string | number | boolean | null

/** A row as its cells, in the order of COLUMNS. */
export type Line = [createdAt: string, id: string, ...rest: Cell[]]
