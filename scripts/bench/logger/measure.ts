import { setImmediate as nextTurn } from 'node:timers/promises'
import type { LogEntry } from '../../../supabase/functions/_shared/contract/log-entry.ts'
import type { Contender } from './contenders.ts'

/** Calls between turns of the event loop, in which a contender does its background work. */
export const BURST = 500

export interface Cost {
  /** Microseconds in the call. */
  callUs: number
  /** Microseconds of the process's CPU, on all threads, until the entry has left. */
  cpuUs: number
}

export async function measureCost(contender: Contender, entries: LogEntry[]): Promise<Cost> {
  const cpuBefore = process.cpuUsage()
  let callMs = 0
  for (let start = 0; start < entries.length; start += BURST) {
    const burst = entries.slice(start, start + BURST)
    const startedAt = performance.now()
    for (const entry of burst) contender.log(entry)
    callMs += performance.now() - startedAt
    await nextTurn()
  }
  await contender.finish()
  const { user, system } = process.cpuUsage(cpuBefore)
  return { callUs: (callMs * 1000) / entries.length, cpuUs: (user + system) / entries.length }
}

/** Times each call alone, which is too intrusive for the mean. */
export async function measureP99Us(contender: Contender, entries: LogEntry[]): Promise<number> {
  const times = new Float64Array(entries.length)
  for (const [index, entry] of entries.entries()) {
    const startedAt = performance.now()
    contender.log(entry)
    times[index] = performance.now() - startedAt
    if (index % BURST === 0) await nextTurn()
  }
  await contender.finish()
  return (times.sort()[Math.floor(times.length * 0.99)] ?? 0) * 1000
}
