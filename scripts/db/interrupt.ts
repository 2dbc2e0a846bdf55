import { constants } from 'node:os'

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const
const cleanUps = new Set<() => Promise<void>>()

async function interrupted(signal: (typeof SIGNALS)[number]): Promise<void> {
  await Promise.allSettled([...cleanUps].map((cleanUp) => cleanUp()))
  process.exit(128 + constants.signals[signal])
}

/** Runs `cleanUp` before the process ends on a signal. Call the result once it is no longer needed. */
export function onInterrupt(cleanUp: () => Promise<void>): () => void {
  if (cleanUps.size === 0) for (const signal of SIGNALS) process.on(signal, interrupted)
  cleanUps.add(cleanUp)
  return () => {
    cleanUps.delete(cleanUp)
    if (cleanUps.size === 0) for (const signal of SIGNALS) process.off(signal, interrupted)
  }
}
