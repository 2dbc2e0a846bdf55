import type { BenchOptions, BenchResult } from '../benchmark.ts'
import { ACCOUNTS } from '../workload.ts'
import { runFaults } from './fault-run.ts'

/** Fails unless the database holds each entry once, and every profile and rollup equals a recount. */
export async function run({ rows = 100_000, progress, stack }: BenchOptions): Promise<BenchResult> {
  const seconds = Math.max(10, rows / 3000)
  const rounds = Math.floor(seconds / 8)
  const result = await runFaults(await stack(), {
    entries: rows,
    accounts: ACCOUNTS,
    rounds,
    seconds,
    seed: 1,
    progress,
  })
  const { lost, storedTwice, strays, differFromRecount } = result
  if (lost + storedTwice + strays + differFromRecount.profiles + differFromRecount.rollups > 0) {
    throw new Error(`The database does not match what was logged: ${JSON.stringify(result)}`)
  }
  return result
}
