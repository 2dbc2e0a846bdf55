import { setTimeout as sleep } from 'node:timers/promises'
import { kafkaTopic } from '../../../src/kafka/index.ts'
import { createLogger } from '../../../src/logger/index.ts'
import { startBroker, stopBroker } from '../../kafka/broker.ts'
import { produce, readTopic } from '../../kafka/kcat.ts'
import { runWorker, startWorker, type WorkerProcess } from '../../kafka/worker-process.ts'
import type { Stack } from '../../stack/index.ts'
import { createFleet, withDatabase } from '../fleet.ts'
import { ACCOUNTS, entryMaker } from '../workload.ts'
import { type Audit, audit } from './audit.ts'

const VICTIMS = ['consumer', 'publisher', 'postgres', 'broker'] as const
type Victim = (typeof VICTIMS)[number]

export interface KafkaFaultPlan {
  entries: number
  /** How many times each victim is killed. */
  rounds: number
  brokerDir: string
  progress?(line: string): void
}

export interface KafkaFaultResult extends Omit<Audit, 'loggedAsKilled'> {
  kills: Partial<Record<Victim, number>>
  /** Records in the topic that entries came by. A logger sends again what the broker may have kept. */
  produced: number
  notPublished: number
  publishedAgain: number
  deadLetters: number
}

const [IN, OUT] = ['faults-in', 'faults-out']
const PATIENCE_MS = 120_000

/** Resolves once more than `count` rows are stored, and gives how many. */
async function storedPast(stack: Stack, accountIds: string[], count: number): Promise<number> {
  const query = 'select count(*)::integer from public.operation_logs where account_id = any ($1)'
  let found = ''
  for (const deadline = Date.now() + PATIENCE_MS; Date.now() < deadline; await sleep(50)) {
    const stored = await withDatabase(
      stack.dbUrl,
      async (db): Promise<number> =>
        (await db.on('error', () => {}).query(query, [accountIds])).rows[0].count,
    ).catch((error: Error) => error.message)
    if (typeof stored === 'number' && stored > count) return stored
    found = `${stored}`
  }
  throw new Error(`Nothing was stored after the first ${count} entries. The last count: ${found}`)
}

/**
 * Entries pass through a topic, two consumers, Postgres and the publisher while each is killed in turn. Half come from
 * the logger, and half from kcat with no id or time. kcat also reads both topics in the end.
 */
export async function runKafkaFaults(stack: Stack, plan: KafkaFaultPlan): Promise<KafkaFaultResult> {
  const { brokers } = await startBroker(plan.brokerDir)
  const accountIds = await createFleet(stack.dbUrl, Math.min(ACCOUNTS, plan.entries / 20))
  const consume = ['consume', '--brokers', brokers, '--topic', IN, '--create']
  const publish = ['publish', '--brokers', brokers, '--topic', OUT, '--create']
  const commands = [publish, consume, consume]
  const workers = commands.map((args) => startWorker(stack, args))
  const quiet = { onError() {}, flushIntervalMs: 100, flushTimeoutMs: PATIENCE_MS }
  const logger = createLogger({ destination: kafkaTopic({ brokers, topic: IN }), ...quiet })
  const kills: KafkaFaultResult['kills'] = {}

  async function kill(victim: Victim): Promise<void> {
    kills[victim] = (kills[victim] ?? 0) + 1
    if (victim === 'postgres') return stack.kill('postgres')
    if (victim === 'broker') {
      // A worker that finds no broker at its start takes that for a mistake, and ends.
      await Promise.all(workers.map(({ started }) => started))
      await stopBroker(plan.brokerDir, 'SIGKILL')
      await startBroker(plan.brokerDir)
      return
    }
    const index = victim === 'publisher' ? 0 : 1 + ((kills.consumer as number) % 2)
    workers[index]?.child.kill('SIGKILL')
    workers[index] = startWorker(stack, commands[index] as string[])
  }

  async function stop({ child, ended }: WorkerProcess): Promise<void> {
    const isRunning = child.kill('SIGTERM')
    const { code, stderr } = await ended
    if (!isRunning || code) throw new Error(`A worker gave up: ${stderr}`)
  }

  try {
    const nextEntry = entryMaker(accountIds)
    const victims = Array.from({ length: plan.rounds }, () => VICTIMS).flat()
    let sent = 0
    for (const [step, victim] of victims.entries()) {
      const before = sent
      const share = Math.round((plan.entries * (step + 1)) / victims.length) - sent
      const entries = Array.from({ length: share }, () => ({ ...nextEntry(), resourceId: `kafka:${sent++}` }))
      await produce(brokers, IN, entries.splice(0, share >> 1))
      // It strikes once the first of this step's entries are stored, while the rest are on their way.
      const stored = await storedPast(stack, accountIds, before)
      for (const entry of entries) logger.log(entry)
      plan.progress?.(`killing the ${victim}, with ${stored} of ${sent} stored`)
      await kill(victim)
    }
    await logger.close()
    await storedPast(stack, accountIds, plan.entries - 1)
    await Promise.all(workers.map(stop))
    await runWorker(stack, consume)
    await runWorker(stack, publish)

    const published = (await readTopic(brokers, OUT)).map(
      ({ payload }) => JSON.parse(payload ?? '').resourceId,
    )
    const ours = published.filter((id) => id?.startsWith('kafka:'))
    const { loggedAsKilled, strays, ...rest } = await audit(stack.dbUrl, accountIds, [
      { name: 'kafka', from: 0, to: plan.entries },
    ])
    return {
      ...rest,
      strays: strays + loggedAsKilled,
      kills,
      produced: (await readTopic(brokers, IN)).length,
      notPublished: plan.entries - new Set(ours).size,
      publishedAgain: ours.length - new Set(ours).size,
      deadLetters: (await readTopic(brokers, `${IN}.dead-letter`)).length,
    }
  } catch (error) {
    for (const { child } of workers) child.kill('SIGKILL')
    const ends = await Promise.all(workers.map(({ ended }) => ended))
    const said = ends.map(
      ({ code, stderr }, i) => `${commands[i]?.[0]} (${code ?? 'ran'}): ${stderr.slice(-400)}`,
    )
    throw new Error([(error as Error).message, `Unsent: ${logger.stats().pending}`, ...said].join('\n'))
  } finally {
    for (const { child } of workers) child.kill('SIGKILL')
    await logger.close({ timeoutMs: 1 })
  }
}
