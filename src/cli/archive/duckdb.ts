import type { DuckDBValueConverter, Json } from '@duckdb/node-api'

type DuckDb = typeof import('@duckdb/node-api')

export interface QueryResult {
  columns: string[]
  items: Record<string, Json>[]
}

/** Loaded only here, since it is large and nothing else needs it. */
export async function loadDuckDb(): Promise<DuckDb> {
  try {
    return await import('@duckdb/node-api')
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ERR_MODULE_NOT_FOUND') throw error
    throw new Error('This command needs DuckDB. Install it with: npm install --save-dev @duckdb/node-api')
  }
}

/** DuckDB's JSON, except that counts are numbers while they fit, and times are ISO 8601 in UTC. */
function jsonConverter(duckdb: DuckDb): DuckDBValueConverter<Json> {
  return (value, type, converter) => {
    if (typeof value === 'bigint' && Number.isSafeInteger(Number(value))) return Number(value)
    if (value instanceof duckdb.DuckDBTimestampTZValue && value.isFinite) {
      return `${new duckdb.DuckDBTimestampValue(value.micros).toString().replace(' ', 'T')}Z`
    }
    return duckdb.JsonDuckDBValueConverter(value, type, converter)
  }
}

/** Runs `setUp` and then `sql` in a new database in memory, which spills to `spillFolder`. */
export async function runInDuckDb(
  duckdb: DuckDb,
  { setUp, sql, spillFolder }: { setUp: string; sql: string; spillFolder: string },
): Promise<QueryResult> {
  const instance = await duckdb.DuckDBInstance.create(':memory:', {
    autoinstall_known_extensions: 'false',
    temp_directory: spillFolder,
  })
  const connection = await instance.connect()
  try {
    await connection.run(`set timezone = 'UTC'; ${setUp}`)
    const reader = await connection.runAndReadAll(sql)
    return {
      columns: reader.deduplicatedColumnNames(),
      items: reader.convertRowObjects(jsonConverter(duckdb)),
    }
  } finally {
    connection.closeSync()
    instance.closeSync()
  }
}
