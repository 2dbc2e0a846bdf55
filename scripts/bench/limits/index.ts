import { readFileSync } from 'node:fs'
import type { Stack } from '../../stack/index.ts'
import { type BenchOptions, type BenchResult, figure, median } from '../benchmark.ts'
import { callFunction } from '../clients.ts'
import { createFleet } from '../fleet.ts'
import { type Body, type BodyMaker, CRAFTED, ORDINARY, send } from './bodies.ts'

const MS_PER_TICK = 10

/** On all threads. Linux only. */
function cpuMsOf(pid: number): number {
  const stat = readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ')[1]?.split(' ') ?? []
  return (Number(stat[11]) + Number(stat[12])) * MS_PER_TICK
}

/** The most heap and buffers that the isolate has held since the last call. */
async function takePeakMb(stack: Stack): Promise<number> {
  return figure((await callFunction<number>(stack, 'ingest/_memory')) / 2 ** 20)
}

const AT_ONCE = 3

async function statusOf(stack: Stack, body: Body): Promise<number> {
  const response = await send(stack.url, stack.secretKey, body)
  await response.arrayBuffer()
  return response.status
}

/** The worst answer. */
async function sendAtOnce(stack: Stack, body: Body): Promise<number> {
  return Math.max(...(await Promise.all(Array.from({ length: AT_ONCE }, () => statusOf(stack, body)))))
}

/** The hardest batches that ingest allows, on one warm isolate, against a hosted function's 2 s of CPU and 256 MB. */
export async function run({ stack: start, progress }: BenchOptions): Promise<BenchResult> {
  const stack = await start()
  const [accountId] = (await createFleet(stack.dbUrl, 1)) as [string]
  const pid = (await stack.status()).functions.ingest?.pid as number
  const bodies = Object.entries<BodyMaker>({ ...ORDINARY, ...CRAFTED }).map(([name, make]) => ({
    name,
    body: make(accountId),
  }))
  const statuses: Record<string, number> = {}
  const cpuMs: Record<string, number> = {}
  const memoryMb: Record<string, number> = {}

  for (const { name, body } of bodies) {
    await sendAtOnce(stack, body)
    const before = cpuMsOf(pid)
    statuses[name] = await sendAtOnce(stack, body)
    cpuMs[name] = figure((cpuMsOf(pid) - before) / AT_ONCE)
    progress(`${name}: ${statuses[name]}, ${cpuMs[name]} ms`)
  }

  // In a pass of its own, since sampling takes CPU.
  await stack.restartFunctions({ STACK_WATCH_MEMORY: 'on' })
  const idleMemoryMb = await takePeakMb(stack)
  for (const { name, body } of bodies) {
    await sendAtOnce(stack, body)
    memoryMb[name] = await takePeakMb(stack)
  }

  return {
    ordinaryRefused: Object.keys(ORDINARY).filter((name) => statuses[name] !== 200),
    mostCpuMs: Math.max(...Object.values(cpuMs)),
    medianCpuMs: median(Object.values(cpuMs)),
    idleMemoryMb,
    peakMemoryMb: Math.max(...Object.values(memoryMb)),
    bodies: Object.fromEntries(
      bodies.map(({ name }) => [
        name,
        { status: statuses[name], cpuMs: cpuMs[name], peakMemoryMb: memoryMb[name] },
      ]),
    ),
  }
}
