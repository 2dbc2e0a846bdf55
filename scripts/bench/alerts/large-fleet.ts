import type pg from 'pg'
import { figure, median, timeMs } from '../benchmark.ts'
import { evaluate, ingest } from './live-week.ts'
import { DAY, HOUR, MINUTE } from './schedules.ts'
import type { Entry } from './scrapers.ts'

const PERIOD_MS = 6 * HOUR
const CALLS = 5
const ROUNDS = 7

function run(at: number, seed: number): Entry[] {
  return Array.from({ length: CALLS }, (_, call) => {
    const n = seed * CALLS + call
    return {
      at: at + call * 1000,
      isFailure: n % 23 === 0,
      willRetry: false,
      durationMs: 800 + 60 * (n % 7),
      items: 17 + (n % 6),
    }
  })
}

/** Learning ten thousand histories would take minutes, so one is learnt and the others are copies of it. */
async function giveHistory(db: pg.Client, accountIds: string[], days: number, until: number): Promise<void> {
  const [first, ...others] = accountIds as [string, ...string[]]
  await db.query('truncate public.operation_logs, private.activity, private.usuals, private.operation_states')
  const entries = Array.from({ length: (days * DAY) / PERIOD_MS }, (_, n) =>
    run(until - (n + 1) * PERIOD_MS, n + 1),
  ).flat()
  await ingest(
    db,
    entries.map((entry) => [first, entry, 0]),
  )
  await evaluate(db, until)
  for (const table of ['activity', 'usuals', 'operation_states']) {
    const { fields } = await db.query(`select * from private.${table} limit 0`)
    const columns = fields.map(({ name }) => name).filter((name) => !['id', 'account_id'].includes(name))
    await db.query(
      `insert into private.${table} (account_id, ${columns})
       select copy, ${columns} from (select * from private.${table}) one, unnest($1::uuid[]) copy order by copy`,
      [others],
    )
  }
  await db.query('analyze')
  await evaluate(db, until)
}

/** The time of a minute's evaluation, when a tenth of the accounts have just run and when none has. */
export async function timeMinutes(
  db: pg.Client,
  accountIds: string[],
  days: number,
): Promise<{ busyMs: number; idleMs: number }> {
  const start = Math.floor(Date.now() / HOUR) * HOUR - HOUR
  await giveHistory(db, accountIds, days, start)
  const busy: number[] = []
  const idle: number[] = []
  for (let round = 0; round < ROUNDS; round++) {
    const now = start + round * MINUTE
    const running = accountIds.filter((_, n) => n % 10 === round)
    await ingest(
      db,
      running.flatMap((id, n) => run(now, n).map((entry): [string, Entry, number] => [id, entry, 0])),
    )
    busy.push(await timeMs(() => evaluate(db, now + 10_000)))
    idle.push(await timeMs(() => evaluate(db, now + 20_000)))
  }
  return { busyMs: figure(median(busy)), idleMs: figure(median(idle)) }
}

/** The median of the faster half, which other work on the machine disturbs least. */
function fastHalf(times: number[]): number {
  return median(times.filter((time) => time <= median(times)))
}

/** The share of ingest's time in Postgres that goes on noting the entries for the alerts. */
export async function ingestCostPercent(
  db: pg.Client,
  accountIds: string[],
  batchSize: number,
): Promise<number> {
  const entries = accountIds
    .slice(0, batchSize / CALLS)
    .flatMap((id, n) => run(Date.now(), n).map((entry): [string, Entry, number] => [id, entry, 0]))
  const { rows } = await db.query(`select pg_get_functiondef('private.queue_for_usual'::regproc) as real`)
  const nothing = `create or replace function private.queue_for_usual(stored private.stored_log[]) returns void language plpgsql as 'begin end'`
  const times = { real: [] as number[], nothing: [] as number[] }
  for (let round = 0; round < 30; round++) {
    for (const [side, definition] of [
      ['nothing', nothing],
      ['real', rows[0].real],
    ] as const) {
      await db.query(definition)
      await ingest(db, entries)
      for (let batch = 0; batch < 5; batch++) times[side].push(await timeMs(() => ingest(db, entries)))
    }
  }
  return figure(100 * (fastHalf(times.real) / fastHalf(times.nothing) - 1))
}
