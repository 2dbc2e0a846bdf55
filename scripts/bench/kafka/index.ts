import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { startBroker, stopBroker } from '../../kafka/broker.ts'
import { produce } from '../../kafka/kcat.ts'
import { runWorker, startWorker } from '../../kafka/worker-process.ts'
import type { Stack } from '../../stack/index.ts'
import { type BenchOptions, type BenchResult, figure, median, timeMs } from '../benchmark.ts'
import { createFleet } from '../fleet.ts'
import { entryMaker } from '../workload.ts'

const BATCH = 5000
const IN_FLIGHT = 3
const BATCHES_AT_A_TIME = 20
const TOPIC = 'backlog'

type Batches = () => object[]

/** Entries as a logger sends them, with an id and a time. */
function batchMaker(accountIds: string[]): Batches {
  const next = entryMaker(accountIds)
  return () =>
    Array.from({ length: BATCH }, () => ({
      id: crypto.randomUUID(),
      createdAt: new Date().toISOString(),
      ...next(),
    }))
}

/** The baseline pays for nothing but the requests: its bodies are made beforehand. Gives the milliseconds. */
function postDirectly(stack: Stack, nextBatch: Batches, count: number): Promise<number> {
  const bodies = Array.from({ length: count }, () =>
    Buffer.from(
      nextBatch()
        .map((entry) => JSON.stringify(entry))
        .join('\n'),
    ),
  )
  const headers = { apikey: stack.secretKey, 'content-type': 'application/x-ndjson' }
  const send = async (): Promise<void> => {
    for (let body = bodies.pop(); body; body = bodies.pop()) {
      const reply = await (
        await fetch(`${stack.url}/functions/v1/ingest/logs`, { method: 'POST', headers, body })
      ).json()
      if (reply.accepted !== BATCH) throw new Error(`Ingest answered ${JSON.stringify(reply).slice(0, 300)}`)
    }
  }
  return timeMs(() => Promise.all(Array.from({ length: IN_FLIGHT }, send)))
}

/** One consumer, from its start to its exit, with its resident memory in MB four times a second. */
async function consumeBacklog(
  stack: Stack,
  brokers: string,
  rows: number,
): Promise<{ ms: number; memory: number[] }> {
  const startedAt = performance.now()
  const { child, ended } = startWorker(stack, [
    'consume',
    '--brokers',
    brokers,
    '--topic',
    TOPIC,
    '--until-idle',
    '--json',
  ])
  const memory: number[] = []
  const sampler = setInterval(() => {
    const kilobytes =
      child.exitCode === null && /VmRSS:\s*(\d+)/.exec(readFileSync(`/proc/${child.pid}/status`, 'utf8'))?.[1]
    if (kilobytes) memory.push(Number(kilobytes) / 1024)
  }, 250)
  const { stdout, stderr } = await ended.finally(() => clearInterval(sampler))
  if (JSON.parse(stdout || '{}').stored !== rows) throw new Error(`Not all were stored: ${stdout}${stderr}`)
  return { ms: performance.now() - startedAt, memory }
}

export async function run({ rows = 1_000_000, progress, stack: start }: BenchOptions): Promise<BenchResult> {
  const stack = await start()
  const dir = join(stack.dir, 'kafka')
  const { brokers } = await startBroker(dir)
  try {
    const nextBatch = batchMaker(await createFleet(stack.dbUrl))
    const half = Math.ceil(rows / BATCH / 2)
    const backlog = 2 * half * BATCH
    progress(`producing a backlog of ${backlog}`)
    for (let left = 2 * half; left > 0; left -= BATCHES_AT_A_TIME) {
      await produce(
        brokers,
        TOPIC,
        Array.from({ length: Math.min(left, BATCHES_AT_A_TIME) }, nextBatch).flat(),
      )
    }
    await postDirectly(stack, nextBatch, 6)

    // Half of the baseline comes before and half after, so that the log's growth falls on both alike.
    progress('posting, consuming, and posting again')
    const before = await postDirectly(stack, nextBatch, half)
    const { ms, memory } = await consumeBacklog(stack, brokers, backlog)
    const directMs = before + (await postDirectly(stack, nextBatch, half))

    progress('publishing')
    let published = 0
    const publishMs = await timeMs(async () => {
      published =
        (await runWorker(stack, ['publish', '--brokers', brokers, '--topic', 'out', '--create'])).published ??
        0
    })
    const quarter = (n: number): number =>
      figure(
        median(memory.slice(Math.floor((n * memory.length) / 4), Math.ceil(((n + 1) * memory.length) / 4))),
      )
    return {
      vsDirectIngest: figure(directMs / ms),
      rowsPerSecond: {
        direct: figure((1000 * backlog) / directMs),
        consume: figure((1000 * backlog) / ms),
        publish: figure((1000 * published) / publishMs),
      },
      consumerMegabytesByQuarter: [0, 1, 2, 3].map(quarter),
      backlog,
    }
  } finally {
    await stopBroker(dir, 'SIGKILL')
  }
}
