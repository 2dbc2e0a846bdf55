import { Buffer } from 'node:buffer'
import process from 'node:process'
import { Readable } from 'node:stream'
import type { ClickHouseClient, ClickHouseSettings } from '@clickhouse/client'

export const URL_SETTING = 'REVIEWOPS_CLICKHOUSE_URL'

const READ_SECONDS = 8
const WRITE_SECONDS = 30

const READ_SETTINGS: ClickHouseSettings = {
  max_execution_time: READ_SECONDS,
  output_format_json_quote_64bit_integers: 0,
  // Copies of a row share its month.
  do_not_merge_across_partitions_select_final: 1,
}

/** An insert is acknowledged to Postgres, so it must not return before the rows are on their shard's disk. */
const WRITE_SETTINGS: ClickHouseSettings = {
  async_insert: 0,
  distributed_foreground_insert: 1,
  date_time_input_format: 'best_effort',
  max_partitions_per_insert_block: '0',
}

export interface ClickHouse {
  /** Values go in `params`, for placeholders such as `{id:UUID}`, and never in `query`. */
  select<Row>(query: string, params?: Record<string, unknown>): Promise<Row[]>
  /** Runs an INSERT that ends in a FORMAT, with `lines` as its data. */
  insert(statement: string, lines: string): Promise<void>
  run(statement: string): Promise<void>
  close(): Promise<void>
}

/** A failure of ClickHouse or of the way there, as opposed to one of Postgres. */
export class ClickHouseFailure extends Error {
  override name = 'ClickHouseFailure'
}

async function createClient(url: string): Promise<ClickHouseClient> {
  // Checked here, since the client's own error would quote the password.
  if (!URL.canParse(url) || !/^https?:$/.test(new URL(url).protocol)) {
    throw new Error(`${URL_SETTING} must be a URL such as https://user:password@host:8443/database`)
  }
  // Loaded on first use, so that a project without ClickHouse starts no slower for it.
  const library = await import('./official-client.ts')
  return library.createClient({
    url,
    application: 'reviewops',
    request_timeout: WRITE_SECONDS * 1000,
    // Under Deno, an insert on a reused connection that breaks hangs instead of failing.
    keep_alive: { enabled: false },
    log: { level: library.ClickHouseLogLevel.OFF },
  })
}

export function connectClickHouse(url: string): ClickHouse {
  let client: Promise<ClickHouseClient> | undefined

  async function withClient<T>(work: (client: ClickHouseClient) => Promise<T>): Promise<T> {
    try {
      client ??= createClient(url)
      return await work(await client)
    } catch (error) {
      const { message, code } = error as { message?: string; code?: string }
      // The only aborts are our own timeouts.
      const cause = message?.startsWith('The user aborted') ? 'no answer in time' : message?.trim() || code
      throw new ClickHouseFailure(`ClickHouse: ${cause ?? error}`)
    }
  }

  return {
    select: (query, params) =>
      withClient(async (client) => {
        const result = await client.query({
          query,
          query_params: params,
          format: 'JSONEachRow',
          clickhouse_settings: READ_SETTINGS,
          abort_signal: AbortSignal.timeout((READ_SECONDS + 2) * 1000),
        })
        return result.json()
      }),
    insert: (query, lines) =>
      withClient(async (client) => {
        const values = Readable.from([Buffer.from(lines)], { objectMode: false })
        const { stream } = await client.exec({
          query,
          values,
          clickhouse_settings: WRITE_SETTINGS,
          abort_signal: AbortSignal.timeout(WRITE_SECONDS * 1000),
        })
        await stream.toArray()
      }),
    run: (query) =>
      withClient(async (client) => {
        await client.command({ query, clickhouse_settings: { wait_end_of_query: 1 } })
      }),
    async close() {
      await client?.then((made) => made.close()).catch(() => {})
    },
  }
}

let configured: ClickHouse | undefined

/** The ClickHouse that this function's settings name, if they name one. */
export function configuredClickHouse(): ClickHouse | undefined {
  const url = process.env[URL_SETTING]
  if (url) configured ??= connectClickHouse(url)
  return configured
}
