import { existsSync, readFileSync } from 'node:fs'
import type { Stack } from '../../stack/index.ts'

/** Linux counts a process's CPU time in hundredths of a second. */
const MS_PER_TICK = 10

export interface Meter {
  /** Makes one call of the function, and notes its CPU time. */
  measure<T>(call: () => Promise<T>): Promise<T>
  /** Null where there is no /proc. Memory is the whole Deno process's, runtime included. */
  figures(): {
    maxCallCpuMs: number
    maxWarmCallCpuMs: number
    idleMemoryMb: number
    peakMemoryMb: number
  } | null
}

/** Restarts the maintenance function, so that its first call is cold, and watches its process. */
export async function meterMaintenance(stack: Stack): Promise<Meter> {
  await stack.restartFunctions()
  const folder = `/proc/${(await stack.status()).functions.maintenance?.pid}`
  if (!existsSync(folder)) return { measure: (call) => call(), figures: () => null }

  const cpuMs = (): number => {
    const fields = readFileSync(`${folder}/stat`, 'utf8').split(' ')
    return (Number(fields[13]) + Number(fields[14])) * MS_PER_TICK
  }
  const memoryMb = (field: string): number => {
    const kilobytes = new RegExp(`${field}:\\s*(\\d+)`).exec(readFileSync(`${folder}/status`, 'utf8'))?.[1]
    return Math.round(Number(kilobytes) / 1024)
  }
  const idleMemoryMb = memoryMb('VmRSS')
  const calls: number[] = []
  return {
    async measure(call) {
      const before = cpuMs()
      const result = await call()
      calls.push(cpuMs() - before)
      return result
    },
    figures: () => ({
      maxCallCpuMs: Math.max(0, ...calls),
      maxWarmCallCpuMs: Math.max(0, ...calls.slice(1)),
      idleMemoryMb,
      peakMemoryMb: memoryMb('VmHWM'),
    }),
  }
}
