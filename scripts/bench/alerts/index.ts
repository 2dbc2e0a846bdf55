import { type BenchOptions, type BenchResult, figure } from '../benchmark.ts'
import { createFleet, withDatabase } from '../fleet.ts'
import { drawFleet, score, scoreReleased } from './accuracy.ts'
import { ingestCostPercent, timeMinutes } from './large-fleet.ts'
import { playWeek } from './live-week.ts'
import { loadAtOnce } from './loaded-history.ts'
import { DAY, WEEK } from './schedules.ts'

const FLEET_SIZE = 10_000

/** `rows` is how many healthy scrapers there are, and how many broken ones. */
export async function run({ rows = 135, progress, stack: start }: BenchOptions): Promise<BenchResult> {
  const stack = await start()
  // A Monday, far enough back for a weekly scraper to miss two runs.
  const week = Math.floor(Date.now() / WEEK) * WEEK - 5 * WEEK + 4 * DAY
  const scrapers = drawFleet('live', rows, week)
  progress(`playing a week of ${scrapers.length} scrapers`)
  const live = score(scrapers, await withDatabase(stack.dbUrl, (db) => playWeek(db, scrapers, week)))

  const now = Date.now()
  const others = drawFleet('loaded', rows, now - WEEK / 2)
  progress(`loading the history of ${others.length} others at once`)
  const { caughtPercent, falseAlerts, missed } = score(others, await loadAtOnce(stack, others, now))

  progress(`timing a minute of ${FLEET_SIZE.toLocaleString('en-US')} accounts`)
  await stack.reset()
  const accountIds = await createFleet(stack.dbUrl, FLEET_SIZE)
  return withDatabase(stack.dbUrl, async (db) => {
    const minuteAfter3Weeks = await timeMinutes(db, accountIds, 21)
    const minuteAfter12Weeks = await timeMinutes(db, accountIds, 84)
    return {
      ...live,
      ...scoreReleased(scrapers, week),
      loadedAtOnce: { caughtPercent, missed, falseAlerts },
      minuteAfter3Weeks,
      minuteAfter12Weeks,
      fourTimesTheHistory: figure(minuteAfter12Weeks.busyMs / minuteAfter3Weeks.busyMs),
      ingestCostPercent: {
        batchesOf10: await ingestCostPercent(db, accountIds, 10),
        batchesOf500: await ingestCostPercent(db, accountIds, 500),
      },
    }
  })
}
