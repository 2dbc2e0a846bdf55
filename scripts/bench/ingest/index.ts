import type pg from 'pg'
import type { Stack } from '../../stack/index.ts'
import { type BenchOptions, type BenchResult, figure, median, timeMs } from '../benchmark.ts'
import { createFleet, withDatabase } from '../fleet.ts'
import { logThrough } from '../log-through.ts'
import { entryMaker } from '../workload.ts'
import { copyIn, copyText } from './copy.ts'
import { createUsualTable, insertBuffered } from './usual-design.ts'

const ROUNDS = 5

type Rates = Record<'ours' | 'bufferedInsert' | 'copy', number>

async function race(
  stack: Stack,
  db: pg.Client,
  rows: number,
  progress: BenchOptions['progress'],
): Promise<Rates[]> {
  const makeEntry = entryMaker(await createFleet(stack.dbUrl))
  const accounts = await db.query('select id, organization_id from public.platform_accounts')
  const organizationOf = new Map<string, string>(accounts.rows.map((row) => [row.id, row.organization_id]))
  await createUsualTable(db)

  const rounds: Rates[] = []
  // The contenders take turns, so that a slow spell of the machine falls on all. Round 0 warms them up.
  for (let round = 0; round <= ROUNDS; round++) {
    const entries = Array.from({ length: Math.ceil(rows / ROUNDS) }, makeEntry)
    const rate = async (work: () => Promise<void>): Promise<number> =>
      figure((1000 * entries.length) / (await timeMs(work)))
    const ours = await rate(() => logThrough(stack, entries))
    const bufferedInsert = await rate(() => insertBuffered(db, entries, organizationOf))
    const text = copyText(entries, organizationOf)
    const copy = await rate(() => copyIn(db, text))
    progress(`round ${round}, rows/s: ours ${ours}, buffered insert ${bufferedInsert}, copy ${copy}`)
    if (round > 0) rounds.push({ ours, bufferedInsert, copy })
  }
  return rounds
}

export async function run({ rows = 250_000, progress, stack: start }: BenchOptions): Promise<BenchResult> {
  const stack = await start()
  return withDatabase(stack.dbUrl, async (db) => {
    const rounds = await race(stack, db, rows, progress)
    const across = (value: (rates: Rates) => number): number => figure(median(rounds.map(value)))
    const facts = await db.query(`select
      current_setting('fsync') as fsync, current_setting('synchronous_commit') as "synchronousCommit",
      (select count(*)::integer from pg_stat_activity where application_name = 'reviewops') as connections`)
    return {
      vsBufferedInsert: across((rates) => rates.ours / rates.bufferedInsert),
      vsCopy: across((rates) => rates.ours / rates.copy),
      rowsPerSecond: {
        ours: across((rates) => rates.ours),
        bufferedInsert: across((rates) => rates.bufferedInsert),
        copy: across((rates) => rates.copy),
      },
      rows,
      ...facts.rows[0],
    }
  })
}
