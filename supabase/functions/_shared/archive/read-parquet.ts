import { gunzipSync } from 'node:zlib'
import { parquetMetadata, parquetRead } from 'hyparquet'
import { type Cell, COLUMN_NAMES, COLUMNS, type Line } from './columns.ts'

/** By default a decoder drops a byte-order mark at the start of a value. */
const utf8 = new TextDecoder('utf-8', { ignoreBOM: true })

function isoTime(microseconds: bigint): string {
  const toMillisecond = new Date(Number(microseconds / 1000n)).toISOString().slice(0, -1)
  return `${toMillisecond}${String(microseconds % 1000n).padStart(3, '0')}Z`
}

/** The lines of a file. A column that the log gained after the file was written reads as its default. */
export async function readParquet(bytes: Uint8Array): Promise<Line[]> {
  const file = new Uint8Array(bytes).buffer
  const metadata = parquetMetadata(file)
  const defaults: Cell[] = COLUMNS.map((column) => column.default ?? null)
  const lines = Array.from({ length: Number(metadata.num_rows) }, () => [...defaults])
  await parquetRead({
    file,
    metadata,
    columns: metadata.schema.map(({ name }) => name).filter((name) => COLUMN_NAMES.includes(name)),
    compressors: { GZIP: (zipped) => new Uint8Array(gunzipSync(zipped)) },
    parsers: {
      timestampFromMicroseconds: isoTime,
      stringFromBytes: (value) => value && utf8.decode(value),
    },
    onChunk({ columnName, columnData, rowStart }) {
      const place = COLUMN_NAMES.indexOf(columnName)
      for (let row = 0; row < columnData.length; row++) {
        const line = lines[rowStart + row] as Cell[]
        line[place] = columnData[row] ?? null
      }
    },
  })
  return lines as Line[]
}
