import pg from 'pg'
import type { LogEntry } from '../../../supabase/functions/_shared/contract/log-entry.ts'
import type { Stack } from '../../stack/index.ts'
import { type BenchOptions, type BenchResult, figure, median, timeMs } from '../benchmark.ts'
import { createFleet, withDatabase } from '../fleet.ts'
import { logThrough } from '../log-through.ts'
import { deal, issueKeys, postLogs, sendAll } from '../senders.ts'
import { entryMaker } from '../workload.ts'
import { copyIn, copyText } from './copy.ts'
import { insertPlainly } from './plain-insert.ts'
import { createUsualTable, insertBuffered } from './usual-design.ts'

const ROUNDS = 5

/** The function's pool, and the logger's batches and how many it has in flight. */
const CONNECTIONS = 2
const BULK = [3, 5000] as const

const SENDERS = 50
const SMALL_BATCH = 10

/** The slow shapes get this share of a round's rows. */
const SMALL_SHARE = 0.3

/** Makes a round's input, and returns how many rows it is and the work to time. */
type Contender = (rows: number) => [rows: number, work: () => Promise<void>]

type Name =
  | `${'ours' | 'plainInsert'}${'' | 'Small'}`
  | 'oursSmallWithTenantKeys'
  | 'plainInsertSmallOn50Connections'
  | 'bufferedInsert'
  | 'copy'

async function foldQueue(db: pg.Client): Promise<void> {
  await db.query('select private.fold_rollups(organization_work => 3000)')
}

async function contenders(
  stack: Stack,
  db: pg.Client,
  pools: Record<'same' | 'oneEach', pg.Pool>,
): Promise<Record<Name, Contender>> {
  const accountIds = await createFleet(stack.dbUrl)
  const ours = entryMaker(accountIds)
  const tenants = await issueKeys(stack, accountIds, SENDERS)
  const tenantMakers = tenants.map((tenant, i) => entryMaker(tenant.accountIds, i + 1))
  // The baselines write to the same table, for a fleet of their own, whose rows no rollup counts.
  const theirs = entryMaker(await createFleet(stack.dbUrl))
  const accounts = await db.query('select id, organization_id from public.platform_accounts')
  const organizationOf = new Map<string, string>(accounts.rows.map((row) => [row.id, row.organization_id]))
  await createUsualTable(db)

  const shape =
    (make: () => LogEntry, share: number, prepare: (entries: LogEntry[]) => () => Promise<void>): Contender =>
    (rows) => {
      const entries = Array.from({ length: Math.ceil(rows * share) }, make)
      return [entries.length, prepare(entries)]
    }
  const plainly = (pool: pg.Pool, share: number, senders: number, size: number): Contender =>
    shape(theirs, share, (entries) => () => insertPlainly(pool, deal(entries, senders, size), organizationOf))

  // Folding is part of our work, so none is left for after the clock has stopped.
  const folded =
    (contender: Contender): Contender =>
    (rows) => {
      const [count, work] = contender(rows)
      return [count, () => work().then(() => foldQueue(db))]
    }

  return {
    ours: folded(shape(ours, 1, (entries) => () => logThrough(stack, entries))),
    plainInsert: plainly(pools.same, 1, ...BULK),
    copy: shape(theirs, 1, (entries) => {
      const text = copyText(entries, organizationOf)
      return () => copyIn(db, text)
    }),
    bufferedInsert: shape(
      theirs,
      SMALL_SHARE,
      (entries) => () => insertBuffered(db, entries, organizationOf),
    ),
    oursSmall: folded(
      shape(
        ours,
        SMALL_SHARE,
        (entries) => () =>
          sendAll(deal(entries, SENDERS, SMALL_BATCH), (batch) => postLogs(stack, stack.secretKey, batch)),
      ),
    ),
    plainInsertSmall: plainly(pools.same, SMALL_SHARE, SENDERS, SMALL_BATCH),
    oursSmallWithTenantKeys: folded((rows) => {
      const length = Math.ceil((rows * SMALL_SHARE) / SENDERS)
      const batches = tenantMakers.flatMap((make) => deal(Array.from({ length }, make), 1, SMALL_BATCH))
      return [
        length * SENDERS,
        () => sendAll(batches, (batch, i) => postLogs(stack, tenants[i]?.key ?? '', batch)),
      ]
    }),
    plainInsertSmallOn50Connections: plainly(pools.oneEach, SMALL_SHARE, SENDERS, SMALL_BATCH),
  }
}

async function race(
  field: Record<Name, Contender>,
  rows: number,
  progress: BenchOptions['progress'],
): Promise<Record<Name, number>[]> {
  const rounds: Record<Name, number>[] = []
  // The contenders take turns, so that a slow spell of the machine falls on all. Round 0 warms them up.
  for (let round = 0; round <= ROUNDS; round++) {
    const rates = {} as Record<Name, number>
    for (const [name, prepare] of Object.entries(field)) {
      const [count, work] = prepare(rows / ROUNDS)
      rates[name as Name] = figure((1000 * count) / (await timeMs(work)))
    }
    progress(`round ${round}, rows/s: ${JSON.stringify(rates)}`)
    if (round > 0) rounds.push(rates)
  }
  return rounds
}

export async function run({ rows = 250_000, progress, stack: start }: BenchOptions): Promise<BenchResult> {
  const stack = await start()
  const poolOf = (max: number): pg.Pool =>
    new pg.Pool({ connectionString: stack.dbUrl, max, idleTimeoutMillis: 0 })
  const pools = { same: poolOf(CONNECTIONS), oneEach: poolOf(SENDERS) }
  return withDatabase(stack.dbUrl, async (db) => {
    const field = await contenders(stack, db, pools)
    const rounds = await race(field, rows, progress)
    const ratio = (ours: Name, theirs: Name): number =>
      figure(median(rounds.map((rates) => rates[ours] / rates[theirs])))
    const facts = await db.query(
      `select current_setting('fsync') as fsync, current_setting('synchronous_commit') as "synchronousCommit"`,
    )
    return {
      vsPlainInsert: ratio('ours', 'plainInsert'),
      smallBatchesVsPlainInsert: ratio('oursSmall', 'plainInsertSmall'),
      smallBatchesWithTenantKeysVsPlainInsert: ratio('oursSmallWithTenantKeys', 'plainInsertSmall'),
      smallBatchesVsPlainInsertOn50Connections: ratio('oursSmall', 'plainInsertSmallOn50Connections'),
      vsCopy: ratio('ours', 'copy'),
      vsBufferedInsert: ratio('ours', 'bufferedInsert'),
      rowsPerSecond: Object.fromEntries(
        Object.keys(field).map((name) => [name, median(rounds.map((rates) => rates[name as Name]))]),
      ),
      rows,
      connections: CONNECTIONS,
      ...facts.rows[0],
    }
  }).finally(() => Promise.all([pools.same.end(), pools.oneEach.end()]))
}
