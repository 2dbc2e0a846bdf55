import { type BenchOptions, type BenchResult, figure, median, timeMs } from '../benchmark.ts'
import { fleetClient, memberClient } from '../clients.ts'
import { createFleet, loadHistory, withDatabase } from '../fleet.ts'
import { logThrough } from '../log-through.ts'
import { measureSizes, type Sizes } from '../sizes.ts'
import { entryMaker, lastThirtyDays } from '../workload.ts'

const READ_ROUNDS = 41
const INGEST_ROUNDS = 5
const INGEST_ROWS = 20_000

type Reads = Record<string, () => Promise<unknown>>

interface Database {
  reads: Reads
  ingest(): Promise<void>
  facts: Sizes & { rows: number; tenantRows: number }
}

async function prepare({ stack: start, progress }: BenchOptions, rows: number): Promise<Database> {
  const stack = await start()
  const range = lastThirtyDays()
  const accountIds = await createFleet(stack.dbUrl)
  const accountId = accountIds[0] as string
  await loadHistory(stack.dbUrl, { accountIds, rows, ...range, progress })

  const fleet = fleetClient(stack)
  const member = await memberClient(stack, accountId)
  // Nine tenths of the way down.
  const deep = { to: new Date(range.from.getTime() + 3 * 86_400_000), limit: 1 }
  const cursor = (await fleet.logs.list(deep)).nextCursor ?? undefined
  const makeEntry = entryMaker(accountIds)
  return {
    reads: {
      fleetReport: () => fleet.reports.operations(range),
      tenantReport: () => member.reports.operations(range),
      firstPage: () => fleet.logs.list(),
      deepPage: () => fleet.logs.list({ cursor }),
      tenantFirstPage: () => member.logs.list(),
      tenantDeepPage: () => member.logs.list({ cursor }),
      accountPage: () => member.logs.list({ accountId }),
    },
    ingest: () => logThrough(stack, Array.from({ length: INGEST_ROWS }, makeEntry)),
    facts: {
      rows,
      tenantRows: (await member.reports.overview(range)).current.total,
      ...(await withDatabase(stack.dbUrl, measureSizes)),
    },
  }
}

/** Median times of two pieces of work that take turns, after one turn to warm up. */
async function interleave(rounds: number, ...works: (() => Promise<unknown>)[]): Promise<[number, number]> {
  const times: [number[], number[]] = [[], []]
  for (let round = 0; round <= rounds; round++) {
    for (const [i, work] of works.entries()) times[i]?.push(await timeMs(work))
  }
  return [median(times[0].slice(1)), median(times[1].slice(1))]
}

/** The same questions on `rows` and on a tenth of them, over the same 30 days, on two stacks side by side. */
export async function run(options: BenchOptions): Promise<BenchResult> {
  const { rows = 500_000 } = options
  const small = await prepare(options, Math.round(rows / 10))
  const large = await prepare(options, rows)

  const ms: Record<string, object> = {}
  for (const [name, read] of Object.entries(small.reads)) {
    const [before, after] = await interleave(READ_ROUNDS, read, large.reads[name] as Reads[string])
    ms[name] = { small: figure(before), large: figure(after), ratio: figure(after / before) }
  }
  const [before, after] = await interleave(INGEST_ROUNDS, small.ingest, large.ingest)
  const rate = (time: number): number => figure((1000 * INGEST_ROWS) / time)
  return {
    small: small.facts,
    large: large.facts,
    ms,
    ingestRowsPerSecond: { small: rate(before), large: rate(after), ratio: figure(before / after) },
  }
}
