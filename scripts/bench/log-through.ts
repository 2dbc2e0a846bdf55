import { setTimeout as sleep } from 'node:timers/promises'
import { createLogger } from '../../src/logger/index.ts'
import type { LogEntry } from '../../supabase/functions/_shared/contract/log-entry.ts'
import type { Stack } from '../stack/index.ts'

const MAX_PENDING = 20_000

/** Takes entries from `log()` to commit, with the logger's defaults, as fast as they are taken. */
export async function logThrough(stack: Stack, entries: LogEntry[]): Promise<void> {
  const logger = createLogger({ url: stack.url, key: stack.secretKey })
  for (const [i, entry] of entries.entries()) {
    logger.log(entry)
    if (i % 1000 < 999) continue
    do await sleep(logger.stats().pending > MAX_PENDING ? 10 : 0)
    while (logger.stats().pending > MAX_PENDING)
  }
  await logger.close()
  const stats = logger.stats()
  if (stats.delivered - stats.duplicates !== entries.length)
    throw new Error(`Not all entries were stored: ${JSON.stringify(stats)}`)
}
