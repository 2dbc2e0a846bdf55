import { readFileSync } from 'node:fs'
import type { Stack } from '../../stack/index.ts'
import { type BenchOptions, type BenchResult, figure, median } from '../benchmark.ts'
import { createFleet } from '../fleet.ts'
import { type Body, type BodyMaker, CRAFTED, ORDINARY, send } from './bodies.ts'

const MS_PER_TICK = 10

/** CPU so far, on all threads, and memory now and at its peak. Linux only. */
function usage(pid: number): { cpuMs: number; memoryMb: number; peakMemoryMb: number } {
  const stat = readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ')[1]?.split(' ') ?? []
  const status = readFileSync(`/proc/${pid}/status`, 'utf8')
  const megabytes = (name: string): number =>
    figure(Number(new RegExp(`${name}:\\s*(\\d+)`).exec(status)?.[1]) / 1024)
  return {
    cpuMs: (Number(stat[11]) + Number(stat[12])) * MS_PER_TICK,
    memoryMb: megabytes('VmRSS'),
    peakMemoryMb: megabytes('VmHWM'),
  }
}

const AT_ONCE = 3

async function statusOf(stack: Stack, body: Body): Promise<number> {
  const response = await send(stack.url, stack.secretKey, body)
  await response.arrayBuffer()
  return response.status
}

/** The hardest batches that ingest allows, on one warm isolate, against a hosted function's 2 s of CPU and 256 MB. */
export async function run({ stack: start, progress }: BenchOptions): Promise<BenchResult> {
  const stack = await start()
  const [accountId] = (await createFleet(stack.dbUrl, 1)) as [string]
  const pid = (await stack.status()).functions.ingest?.pid as number
  const idleMemoryMb = usage(pid).memoryMb
  const bodies: Record<string, { status: number; cpuMs: number; peakMemoryMb: number }> = {}

  for (const [name, make] of Object.entries<BodyMaker>({ ...ORDINARY, ...CRAFTED })) {
    const body = make(accountId)
    const sendAll = (): Promise<number[]> =>
      Promise.all(Array.from({ length: AT_ONCE }, () => statusOf(stack, body)))
    await sendAll()
    const before = usage(pid)
    const statuses = await sendAll()
    const { cpuMs, peakMemoryMb } = usage(pid)
    bodies[name] = {
      status: Math.max(...statuses),
      cpuMs: figure((cpuMs - before.cpuMs) / AT_ONCE),
      peakMemoryMb,
    }
    progress(`${name} ${JSON.stringify(bodies[name])}`)
  }
  const cpuMs = Object.values(bodies).map((each) => each.cpuMs)
  return {
    ordinaryRefused: Object.keys(ORDINARY).filter((name) => bodies[name]?.status !== 200),
    mostCpuMs: Math.max(...cpuMs),
    medianCpuMs: median(cpuMs),
    idleMemoryMb,
    peakMemoryMb: usage(pid).peakMemoryMb,
    bodies,
  }
}
