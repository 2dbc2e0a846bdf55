import { existsSync, readdirSync, readFileSync } from 'node:fs'
import type { LocalClickHouse } from '../../clickhouse/index.ts'
import type { Stack } from '../../stack/index.ts'
import { timeMs } from '../benchmark.ts'

/** Linux counts a process's CPU time in hundredths of a second. */
const MS_PER_TICK = 10

/** Milliseconds on the clock, and of CPU in each part. With no /proc, only ClickHouse's CPU is known. */
export type Cost = Record<'wall' | 'postgres' | 'functions' | 'clickhouse', number>

function statOf(pid: string): number[] {
  try {
    const stat = readFileSync(`/proc/${pid}/stat`, 'utf8')
    return stat
      .slice(stat.lastIndexOf(')') + 2)
      .split(' ')
      .map(Number)
  } catch {
    return []
  }
}

/** The CPU time of these processes and of their children, living or ended. */
function cpuMs(pids: (number | undefined)[]): number {
  if (!existsSync('/proc')) return Number.NaN
  let ticks = 0
  for (const pid of readdirSync('/proc').filter((name) => /^\d+$/.test(name))) {
    const stat = statOf(pid)
    if (!pids.includes(Number(pid)) && !pids.includes(stat[1] ?? 0)) continue
    ticks += stat.slice(11, 15).reduce((sum, each) => sum + each, 0)
  }
  return ticks * MS_PER_TICK
}

export type Measure = (work: () => Promise<unknown>) => Promise<Cost>

export function meter(stack: Stack, clickhouse: LocalClickHouse): Measure {
  return async (work) => {
    const { postgres, functions } = await stack.status()
    const read = async (): Promise<Omit<Cost, 'wall'>> => ({
      postgres: cpuMs([postgres]),
      functions: cpuMs(Object.values(functions).map(({ pid }) => pid)),
      clickhouse: (await clickhouse.usage()).cpuMs,
    })
    const before = await read()
    const wall = await timeMs(work)
    const after = await read()
    return {
      wall,
      postgres: after.postgres - before.postgres,
      functions: after.functions - before.functions,
      clickhouse: after.clickhouse - before.clickhouse,
    }
  }
}
