import { setImmediate as nextTurn } from 'node:timers/promises'
import { setFlagsFromString } from 'node:v8'
import { runInNewContext } from 'node:vm'
import { createLogger, type LoggerOptions } from '../../../src/logger/index.ts'
import type { LogEntry } from '../../../supabase/functions/_shared/contract/log-entry.ts'
import { figure } from '../benchmark.ts'
import { KEY } from './contenders.ts'
import { BURST } from './measure.ts'

const SAMPLES = 5

export interface Outage {
  entries: number
  /** Live heap and buffers above the start, after each fifth of the entries. */
  memoryMiB: number[]
  spoolMiB: number
  dropped: number
}

setFlagsFromString('--expose-gc')
export const collectGarbage: () => void = runInNewContext('gc')

function liveBytes(): number {
  // Buffers are freed only by the collection after the one that finds them dead.
  collectGarbage()
  collectGarbage()
  const { heapUsed, arrayBuffers } = process.memoryUsage()
  return heapUsed + arrayBuffers
}

/** Logs on and on, with the default limits, to a server that is down. */
export async function measureOutage(
  options: Omit<LoggerOptions, 'key'>,
  nextEntry: () => LogEntry,
  entries: number,
): Promise<Outage> {
  const before = liveBytes()
  const logger = createLogger({ ...options, key: KEY, onError() {}, onDrop() {} })
  const memoryMiB: number[] = []
  for (let sample = 0; sample < SAMPLES; sample++) {
    for (let n = 0; n < entries / SAMPLES; n++) {
      logger.log(nextEntry())
      if (n % BURST === 0) await nextTurn()
    }
    memoryMiB.push(figure((liveBytes() - before) / 2 ** 20))
  }
  const { logged, spoolBytes, dropped } = logger.stats()
  await logger.close({ timeoutMs: 1 })
  return { entries: logged, memoryMiB, spoolMiB: figure(spoolBytes / 2 ** 20), dropped }
}
