import type { OperationLine } from '../../../src/client/reports.ts'
import { type BenchOptions, type BenchResult, figure, median, timeMs } from '../benchmark.ts'
import { fleetClient, memberClient } from '../clients.ts'
import { createFleet, loadHistory, withDatabase } from '../fleet.ts'
import { measureSizes } from '../sizes.ts'
import { ACCOUNTS, lastThirtyDays } from '../workload.ts'

const ROUNDS = 5
const REPORTS_PER_ROUND = 15

const RAW_SCAN = `
  select operation_type, count(*)::integer as total, count(*) filter (where status = 'FAILED')::integer as failed,
    avg(execution_time_ms), percentile_disc(array[0.5, 0.95, 0.99]) within group (order by execution_time_ms) as exact
  from public.operation_logs
  where created_at >= $1 and created_at < $2
  group by operation_type`

interface RawLine {
  operation_type: string
  total: number
  failed: number
  exact: number[]
}

/** Fails unless the counts agree, and gives the largest relative error of a percentile. */
function worstError(raw: RawLine[], report: OperationLine[]): number {
  const errors = raw.flatMap(({ operation_type: name, total, failed, exact }) => {
    const line = report.find((each) => each.operationType === name)
    if (line?.total !== total || line.failed !== failed) throw new Error(`The counts of ${name} differ.`)
    return [line.p50Ms, line.p95Ms, line.p99Ms].map((ms, i) => Math.abs(Number(ms) / Number(exact[i]) - 1))
  })
  return Math.max(...errors)
}

export async function run({ rows = 2_000_000, progress, stack: start }: BenchOptions): Promise<BenchResult> {
  const stack = await start()
  const range = lastThirtyDays()
  // One organization owns all the rows, as it does for a team that runs its own scrapers.
  const accountIds = await createFleet(stack.dbUrl, ACCOUNTS, ACCOUNTS)
  await loadHistory(stack.dbUrl, { accountIds, rows, ...range, progress })
  const ops = fleetClient(stack)
  const member = await memberClient(stack, accountIds[0] as string)

  return withDatabase(stack.dbUrl, async (db) => {
    // Enough for the baseline to sort in memory.
    await db.query(`set work_mem = '256MB'`)
    const scan = async (): Promise<RawLine[]> => (await db.query(RAW_SCAN, [range.from, range.to])).rows
    const exact = await scan()
    const error = Math.max(
      worstError(exact, (await ops.reports.operations(range)).items),
      worstError(exact, (await member.reports.operations(range)).items),
    )

    const scans: number[] = []
    const reports: number[] = []
    const organizationReports: number[] = []
    for (let round = 0; round < ROUNDS; round++) {
      scans.push(await timeMs(scan))
      for (let i = 0; i < REPORTS_PER_ROUND; i++) {
        reports.push(await timeMs(() => ops.reports.operations(range)))
        organizationReports.push(await timeMs(() => member.reports.operations(range)))
      }
    }
    return {
      vsRawScan: figure(median(scans) / median(reports)),
      organizationVsFleet: figure(median(organizationReports) / median(reports)),
      organizationReportMs: figure(median(organizationReports)),
      rawScanMs: figure(median(scans)),
      reportMs: figure(median(reports)),
      worstPercentileErrorPercent: figure(100 * error),
      rows,
      ...(await measureSizes(db)),
    }
  })
}
