import type { Stack } from '../../stack/index.ts'
import { callFunction, fleetClient } from '../clients.ts'
import { createFleet } from '../fleet.ts'
import type { Opening } from './live-week.ts'
import type { Scraper } from './scrapers.ts'

const BATCH = 1000

/**
 * Sends each scraper's whole history over HTTP, runs maintenance until it is done, and returns the open alerts.
 * A broken scraper is moved so that its deadline is `now`. The scrapers share four platforms.
 */
export async function loadAtOnce(stack: Stack, scrapers: Scraper[], now: number): Promise<Opening[]> {
  const accountIds = await createFleet(stack.dbUrl, scrapers.length, 1)
  const logs = scrapers.flatMap(({ entries, broken }, n) => {
    const shiftMs = broken ? now - broken.deadline : 0
    return entries
      .filter((entry) => entry.at + shiftMs <= now)
      .map((entry) => ({
        accountId: accountIds[n],
        createdAt: new Date(entry.at + shiftMs),
        operationType: entry.isLogin ? 'CHECK_LOGIN' : 'GET_REVIEWS',
        status: entry.isFailure ? 'FAILED' : 'SUCCESS',
        willRetry: entry.willRetry,
        executionTimeMs: entry.durationMs,
        itemCount: entry.items,
        emptyFields: entry.emptyFields,
      }))
  })
  for (let start = 0; start < logs.length; start += BATCH) {
    const { rejected } = await callFunction<{ rejected: { message: string }[] }>(stack, 'ingest/logs', {
      logs: logs.slice(start, start + BATCH),
    })
    if (rejected[0]) throw new Error(`Ingest refused an entry: ${rejected[0].message}`)
  }
  while (!(await callFunction<{ done: boolean }>(stack, 'maintenance', { jobs: ['alerts'] })).done);

  const ops = fleetClient(stack)
  const openings: Opening[] = []
  for (const [n, scraper] of scrapers.entries()) {
    const { items } = await ops.alerts.list({ accountId: accountIds[n], state: 'open' })
    openings.push(...items.map(({ kind, summary }) => ({ scraper, kind, summary })))
  }
  return openings
}
