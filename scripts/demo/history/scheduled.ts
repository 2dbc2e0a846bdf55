import type { ReviewOps } from '../../../src/client/index.ts'
import type { SampleAccount } from './fleet.ts'
import { seededRandom, USER_AGENTS } from './sampling.ts'
import type { SampleEntry } from './traffic.ts'

const HOUR = 3_600_000

/** Whether a run starts in this hour, on this machine's clock, and how many pages it reads. */
const SCHEDULES = {
  hourly: { pages: 4, runsAt: () => true },
  nightly: { pages: 24, runsAt: (hour: Date) => hour.getHours() === 2 },
  office: {
    pages: 4,
    runsAt: (hour: Date) => hour.getDay() % 6 > 0 && hour.getHours() >= 9 && hour.getHours() < 18,
  },
}

interface Scraper {
  /** Its organization's first word, its schedule and its platform's letter. */
  name: `${string}-${keyof typeof SCHEDULES}-${string}`
  usualMs?: number
  /** For how many hours it has been broken, and what that makes of an entry. Null is no entry. */
  broken?: [hours: number, change: Partial<SampleEntry> | null]
  isPaused?: true
}

const WALLED = {
  status: 'FAILED',
  errorType: 'BLOCKED',
  errorCode: '403',
  errorMessage: 'Access denied by the bot wall',
  itemCount: undefined,
} as const

/** One for each way to break, beside those that are well, though a fixed threshold would not say so. */
export const SCRAPERS: Scraper[] = [
  { name: 'juniper-nightly-b' },
  { name: 'kiri-office-a' },
  { name: 'nordlicht-nightly-b', usualMs: 6000 },
  { name: 'juniper-hourly-b', broken: [9, null] },
  { name: 'hanok-nightly-a', broken: [24, WALLED] },
  { name: 'casa-hourly-b', broken: [14, { itemCount: 0 }] },
  { name: 'casa-nightly-a', broken: [24, { emptyFields: ['content'] }] },
  { name: 'kiri-hourly-b', usualMs: 350, broken: [8, { executionTimeMs: 1900 }] },
  { name: 'nordlicht-nightly-a', broken: [72, null], isPaused: true },
]

export type ScheduledAccount = Scraper & { id: string }

/** Each scraper's account, in the organization that it is named for, made unless it is there. */
export function registerScheduled(ops: ReviewOps, fleet: SampleAccount[]): Promise<ScheduledAccount[]> {
  return Promise.all(
    SCRAPERS.map(async (scraper) => {
      const [owner, , letter] = scraper.name.split('-')
      const { organizationId } = fleet.find(({ name }) => name.startsWith(`${owner}-`)) as SampleAccount
      const { id, lastSuccessAt } = await ops.accounts.create({
        organizationId,
        platform: `platform-${letter}`,
        externalId: scraper.name,
      })
      // Only at first, so that a later start does not undo a reader's resume.
      if (scraper.isPaused && !lastSuccessAt) await ops.accounts.pause(id)
      return { ...scraper, id }
    }),
  )
}

function runOf(account: ScheduledAccount, place: number, hour: number, now: number): SampleEntry[] {
  const { pages, runsAt } = SCHEDULES[account.name.split('-')[1] as keyof typeof SCHEDULES]
  if (!runsAt(new Date(hour))) return []
  const random = seededRandom((hour / HOUR) * 31 + place)
  let time = hour + (place * 5 + random()) * 60_000
  const [brokenHours = 0, change = {}] = account.broken ?? []
  const isBroken = now - time < brokenHours * HOUR
  if (isBroken && change === null) return []

  return Array.from({ length: pages }, (_, page): SampleEntry => {
    const entry = {
      accountId: account.id,
      operationType: 'GET_REVIEWS',
      status: 'SUCCESS' as const,
      createdAt: new Date(time).toISOString(),
      executionTimeMs: account.usualMs ?? 900,
      itemCount: page < pages - 1 ? 20 : 1 + Math.floor(random() * 19),
      userAgent: USER_AGENTS[page % USER_AGENTS.length],
      tags: { job: 'scheduled' },
      ...(isBroken && change),
    }
    const executionTimeMs = Math.round((entry.executionTimeMs as number) * Math.exp(0.4 * (random() - 0.5)))
    time += executionTimeMs + 1000
    return { ...entry, executionTimeMs }
  })
}

/** The scheduled scrapers' entries after one time and up to `now`. */
export function runsBetween(accounts: ScheduledAccount[], after: number, now: number): SampleEntry[] {
  const entries: SampleEntry[] = []
  for (let hour = Math.floor(after / HOUR) * HOUR; hour <= now; hour += HOUR) {
    entries.push(...accounts.flatMap((account, place) => runOf(account, place, hour, now)))
  }
  return entries.filter(({ createdAt }) => Date.parse(createdAt) > after && Date.parse(createdAt) <= now)
}
