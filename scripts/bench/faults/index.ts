import { join } from 'node:path'
import { stopBroker } from '../../kafka/broker.ts'
import { missingForKafka } from '../../kafka/install.ts'
import { findTool } from '../../test/system-tools.ts'
import type { BenchOptions, BenchResult } from '../benchmark.ts'
import { ACCOUNTS } from '../workload.ts'
import type { Audit } from './audit.ts'
import { runFaults } from './fault-run.ts'
import { runKafkaFaults } from './kafka-run.ts'

function assertWhole(result: Omit<Audit, 'loggedAsKilled'> & { notPublished?: number }): void {
  const { lost, storedTwice, strays, differFromRecount, notPublished = 0 } = result
  if (
    lost + storedTwice + strays + notPublished + differFromRecount.profiles + differFromRecount.rollups >
    0
  ) {
    throw new Error(`What is stored does not match what was logged: ${JSON.stringify(result)}`)
  }
}

async function throughKafka({ progress, stack: start }: BenchOptions, entries: number): Promise<BenchResult> {
  const skipped = missingForKafka() ?? (findTool('kcat') ? undefined : 'kcat is not installed')
  if (skipped) return { skipped }
  const stack = await start()
  const brokerDir = join(stack.dir, 'kafka')
  const plan = { entries, rounds: 2, brokerDir, progress }
  const result = await runKafkaFaults(stack, plan).finally(() => stopBroker(brokerDir, 'SIGKILL'))
  assertWhole(result)
  return result
}

/** Fails unless the database holds each entry once, and every profile and rollup equals a recount. */
export async function run(options: BenchOptions): Promise<BenchResult> {
  const { rows = 100_000, progress, stack } = options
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
  assertWhole(result)
  return { ...result, kafka: await throughKafka(options, rows) }
}
