import { join } from 'node:path'
import { createClient, type SupabaseClient } from '@supabase/supabase-js'
import type pg from 'pg'
import { shipAll } from '../../../src/cli/clickhouse/ship.ts'
import { connectClickHouse } from '../../../supabase/functions/_shared/clickhouse/connection.ts'
import { startClickHouse } from '../../clickhouse/index.ts'
import { type BenchOptions, type BenchResult, figure } from '../benchmark.ts'
import { createFleet, loadHistory, withDatabase } from '../fleet.ts'
import { type Cost, meter } from './cpu.ts'
import { perRow, sendEntries } from './flow.ts'
import { type Comparison, compare, questionsOver, type Race } from './questions.ts'

const MONTH_MS = 30 * 86_400_000

async function postgresBytes(db: pg.Client): Promise<number> {
  const { rows } = await db.query(
    `select sum(pg_total_relation_size(relid))::float8 as bytes from pg_partition_tree('public.operation_logs')`,
  )
  return rows[0].bytes
}

/** The size as shipping and background merges left it, with no OPTIMIZE. Also checks that each row is there once. */
async function clickhouseBytes(url: string, rows: number): Promise<number> {
  const [found] = await connectClickHouse(url).select<{ logs: number; bytes: number }>(
    `select (select count() from operation_logs) as logs, sum(bytes_on_disk) as bytes
     from system.parts where active and table = 'operation_log_rows'`,
  )
  if (found?.logs !== rows) throw new Error(`ClickHouse has ${found?.logs} of ${rows} rows.`)
  return found.bytes
}

/** What a new row costs on top of the history: in small batches, in large ones, and to ship. */
async function measureFlow(
  { measure }: Race,
  supabase: SupabaseClient,
  accountIds: string[],
  rows: number,
): Promise<Record<string, Cost>> {
  const ingest = async (size: number, batch: number): Promise<Cost> =>
    perRow(await measure(() => sendEntries(supabase, accountIds, { rows: size, batch })), size)
  await ingest(5000, 1000)
  await shipAll(supabase)
  const ingestBy1000 = await ingest(rows, 1000)
  const shipping = perRow(await measure(() => shipAll(supabase)), rows)
  return { ingestBy1000, ingestBy100: await ingest(rows / 4, 100), shipping }
}

/** A month of logs in both stores: what a row costs to keep and to ship, and how fast each store answers. */
export async function run({ rows = 200_000, progress, stack: start }: BenchOptions): Promise<BenchResult> {
  const stack = await start()
  const supabase = createClient(stack.url, stack.secretKey)
  const accountIds = await createFleet(stack.dbUrl)
  const to = new Date()
  const from = new Date(to.getTime() - MONTH_MS)
  await withDatabase(stack.dbUrl, (db) =>
    db.query(
      `select private.create_log_partitions(day::date) from generate_series(now() - interval '31 days', now(), '1 day') day`,
    ),
  )
  // Vacuuming millions of rows can outlast the role's two minutes.
  await loadHistory(`${stack.dbUrl}&options=-c%20statement_timeout=0`, {
    accountIds,
    rows,
    from,
    to,
    progress,
  })

  const clickhouse = await startClickHouse({ dir: join(stack.dir, 'clickhouse') })
  const measureAll = async (db: pg.Client): Promise<BenchResult> => {
    await stack.restartFunctions({ REVIEWOPS_CLICKHOUSE_URL: clickhouse.url })
    const race: Race = { stack, db, clickhouse, measure: meter(stack, clickhouse) }
    const backfill = await race.measure(() =>
      shipAll(supabase, (shipped) => progress(`shipped ${shipped.toLocaleString('en-US')} rows`)),
    )
    const bytesPerRow = {
      postgres: figure((await postgresBytes(db)) / rows),
      clickhouse: figure((await clickhouseBytes(clickhouse.url, rows)) / rows),
    }
    progress(JSON.stringify({ bytesPerRow, backfill: perRow(backfill, rows) }))

    const answers: Record<string, Comparison> = {}
    const questions = await questionsOver(stack, db, { accountId: accountIds[0] as string, from, to })
    for (const [name, question] of Object.entries(questions)) {
      answers[name] = await compare(race, question)
      progress(`${name}: ${JSON.stringify(answers[name])}`)
    }
    const flow = await measureFlow(race, supabase, accountIds, rows < 1_000_000 ? 20_000 : 100_000)
    return {
      vsPostgresSize: figure(bytesPerRow.clickhouse / bytesPerRow.postgres),
      rows,
      bytesPerRow,
      microsecondsPerRow: { ...flow, backfill: perRow(backfill, rows) },
      answers,
    }
  }
  return withDatabase(stack.dbUrl, measureAll).finally(() => clickhouse.stop())
}
