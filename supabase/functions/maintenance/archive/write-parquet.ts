import { Buffer } from 'node:buffer'
import { gzipSync } from 'node:zlib'
import { type ColumnSource, type ParquetWriteOptions, parquetWriteBuffer } from 'hyparquet-writer'
import { type Cell, COLUMNS, type Line } from '../../_shared/archive/columns.ts'
import type { ColumnType } from '../../_shared/contract/log-columns.ts'

type SchemaElement = NonNullable<ParquetWriteOptions['schema']>[number]

const TEXT = { type: 'BYTE_ARRAY', converted_type: 'UTF8', logical_type: { type: 'STRING' } } as const

const PARQUET_TYPES: Record<ColumnType, Omit<SchemaElement, 'name'>> = {
  time: {
    type: 'INT64',
    converted_type: 'TIMESTAMP_MICROS',
    logical_type: { type: 'TIMESTAMP', isAdjustedToUTC: true, unit: 'MICROS' },
  },
  uuid: { type: 'FIXED_LEN_BYTE_ARRAY', type_length: 16, logical_type: { type: 'UUID' } },
  text: TEXT,
  json: TEXT,
  integer: { type: 'INT32' },
  boolean: { type: 'BOOLEAN' },
}

const SCHEMA: SchemaElement[] = [
  { name: 'operation_logs', num_children: COLUMNS.length },
  ...COLUMNS.map(
    ({ name, type, notNull }): SchemaElement => ({
      name,
      repetition_type: notNull ? 'REQUIRED' : 'OPTIONAL',
      ...PARQUET_TYPES[type],
    }),
  ),
]

/** Where the writer's own choice, a dictionary if that halves the column, is not the smallest. */
const ENCODINGS: Record<string, ColumnSource['encoding']> = {
  created_at: 'DELTA_BINARY_PACKED',
  id: 'PLAIN',
  account_id: 'RLE_DICTIONARY',
}

function microseconds(time: string): bigint {
  return BigInt(Date.parse(`${time.slice(0, 23)}Z`)) * 1000n + BigInt(time.slice(23, 26))
}

/** The writer also takes text, but a whole file then costs half as much CPU again. Equal UUIDs share their bytes. */
function uuidBytes(cells: Cell[]): (Uint8Array | null)[] {
  const known = new Map<Cell, Uint8Array>()
  return cells.map((cell) => {
    if (cell === null) return null
    const bytes = known.get(cell) ?? Buffer.from((cell as string).replaceAll('-', ''), 'hex')
    known.set(cell, bytes)
    return bytes
  })
}

function parquetValues(type: ColumnType, cells: Cell[]): unknown[] {
  if (type === 'time') return cells.map((cell) => (cell === null ? null : microseconds(cell as string)))
  return type === 'uuid' ? uuidBytes(cells) : cells
}

/** One row group, compressed with gzip. The same lines give the same bytes. */
export function writeParquet(lines: Line[]): Uint8Array<ArrayBuffer> {
  const columnData = COLUMNS.map(({ name, type }, place): ColumnSource => {
    const cells = lines.map((line) => line[place] ?? null)
    // Files are cut by time, so other columns' bounds would never let a reader skip one.
    return { name, data: parquetValues(type, cells), encoding: ENCODINGS[name], statistics: type === 'time' }
  })
  const file = parquetWriteBuffer({
    schema: SCHEMA,
    columnData,
    rowGroupSize: lines.length,
    codec: 'GZIP',
    compressors: { GZIP: (bytes) => gzipSync(bytes) },
  })
  return new Uint8Array(file)
}
