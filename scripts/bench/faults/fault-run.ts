import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { createLogger } from '../../../src/logger/index.ts'
import { summarizeSpool } from '../../../src/logger/spool/inspect.ts'
import type { Stack } from '../../stack/index.ts'
import { createFleet } from '../fleet.ts'
import { seededRandom } from '../workload.ts'
import { type Audit, audit } from './audit.ts'
import { type Fault, type Scene, scheduleFaults, strike } from './faults.ts'
import { startFaultyNetwork } from './faulty-network.ts'
import { Producer } from './producers.ts'

export interface FaultPlan {
  entries: number
  accounts: number
  /** How many times each kind of fault strikes. */
  rounds: number
  /** The producers pace themselves to take about this long, so that the faults find them at work. */
  seconds: number
  seed: number
  progress?(line: string): void
}

export interface FaultResult extends Audit {
  entries: number
  /** The faults that really happened. */
  faults: Partial<Record<Fault, number>>
  resentAndIgnored: number
  spool: { waitingFiles: number; rejected: number; tornFilesReported: number }
}

const PRODUCERS = 4
// The last faults still need traffic after them.
const FAULTS_END_AT = 0.75

async function unleash(scene: Scene, plan: FaultPlan): Promise<void> {
  const logged = (): number => scene.producers.reduce((total, producer) => total + producer.logged, 0)
  const isRunning = (): boolean => scene.producers.some((producer) => producer.isRunning)
  const faults = scheduleFaults(plan.rounds, scene.random)
  for (const [index, fault] of faults.entries()) {
    const due = (plan.entries * FAULTS_END_AT * (index + 1)) / faults.length
    while (logged() < due && isRunning()) await sleep(5)
    plan.progress?.(`${fault} at ${logged()} entries`)
    await strike(fault, scene)
  }
  while (isRunning()) await sleep(50)
}

/** Four producers share accounts and one spool folder while everything between them and the rows fails. */
export async function runFaults(stack: Stack, plan: FaultPlan): Promise<FaultResult> {
  const accountIds = await createFleet(stack.dbUrl, plan.accounts)
  const faults: FaultResult['faults'] = {}
  const record = (fault: Fault): void => {
    faults[fault] = (faults[fault] ?? 0) + 1
  }
  const network = await startFaultyNetwork(stack.url, record)
  const dir = mkdtempSync(join(tmpdir(), 'reviewops-faults-'))
  const destination = { url: network.url, key: stack.secretKey, spoolDir: join(dir, 'spool') }
  const producers = Array.from({ length: PRODUCERS }, (_, index) => {
    const total = Math.floor((plan.entries + index) / PRODUCERS)
    const pace = { total, perSecond: total / plan.seconds, batchSize: 500 }
    return new Producer(`p${index}`, dir, {
      ...destination,
      ...pace,
      accountIds,
      seed: plan.seed * PRODUCERS + index,
    })
  })

  try {
    for (const producer of producers) producer.start()
    await unleash({ stack, network, producers, record, random: seededRandom(plan.seed) }, plan)
    // The next process to open the folder, for whatever the last processes left.
    await createLogger({ ...destination, flushTimeoutMs: 120_000, onError() {}, onDrop() {} }).close()

    const { waiting, rejected, damagedFiles } = summarizeSpool(destination.spoolDir)
    return {
      entries: plan.entries,
      ...(await audit(
        stack.dbUrl,
        accountIds,
        producers.flatMap((producer) => producer.attempts),
      )),
      faults,
      resentAndIgnored: network.duplicates,
      spool: { waitingFiles: waiting.length, rejected, tornFilesReported: damagedFiles.length },
    }
  } finally {
    await Promise.all(producers.map((producer) => producer.kill()))
    network.close()
    rmSync(dir, { recursive: true, force: true })
  }
}
