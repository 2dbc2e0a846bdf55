import { Random } from '../why/random.ts'
import { drawCrontab } from './crontabs.ts'
import { DAY, HOUR, MINUTE, type Pattern, WEEK } from './schedules.ts'
import { type Breakage, byTime, type Entry, poisson, type Scraper } from './scrapers.ts'

/** A job that visits shops of very different sizes. It reads all their pages, or one page of what is new. */
interface Job {
  shops: number[]
  isPaged: boolean
  /** The chance that a shop is left out of a run. */
  skipRate: number
  weekendFactor: number
  growthPerWeek: number
  failureRate: number
  /** The chance of a spell in which the next few attempts fail. */
  spellRate: number
  attempts: number
  durationMs: number
  /** How much slower the platform is at its busiest hour. */
  rushFactor: number
  /** For each optional field, the share of reviews that have it. */
  optional: Record<string, number>
  logsIn: boolean
}

const PAGE = 20

function drawJob(random: Random, isSteady: boolean, breakage?: Breakage): Job {
  const isPaged = !isSteady && (breakage === 'stops paging' || random.next() < 0.3)
  const isQuiet = !isPaged && !/returns|paging|field/.test(breakage ?? '') && random.next() < 0.3
  const size = isPaged ? random.scale(80, 160) : isQuiet ? random.between(0.1, 3) : random.scale(12, 80)
  const shops = isSteady
    ? random.scale(1, 2)
    : isPaged
      ? random.scale(1, 3)
      : random.scale(breakage === 'fails mostly' ? 10 : 3, 20)
  const attempts = random.pick([1, 1, 3])
  return {
    shops: Array.from({ length: shops }, () => size * random.spread(isPaged || isSteady ? 0.2 : 0.6)),
    isPaged,
    skipRate: isPaged || isSteady ? 0 : random.pick([0, 0.1, 0.4]),
    weekendFactor: random.pick([1, 1, 0.65, 1.4]),
    growthPerWeek: random.between(-0.03, 0.06),
    failureRate: random.pick([0, 0.01, 0.03, 0.08, 0.2]),
    spellRate: attempts > 1 ? 0.01 : 0,
    attempts,
    durationMs: random.scale(200, 25_000),
    rushFactor: random.between(1, 1.6),
    optional: random.pick<Record<string, number>>([
      {},
      { reply: 0.1 },
      { photos: 0.03, title: 0.5 },
      { reply: 0.002 },
    ]),
    logsIn: !isSteady && random.next() < 0.3,
  }
}

function drawVisit(random: Random, job: Job, start: number, ageMs: number, breakage?: Breakage): Entry[] {
  const entries: Entry[] = []
  const slowness =
    (breakage === 'slows down' ? 4 : 1) * job.rushFactor ** (Math.sin((Math.PI * start) / DAY) ** 2)
  const failureRate =
    breakage === 'fails mostly' ? 0.7 : /^fails|never/.test(breakage ?? '') ? 1 : job.failureRate
  let [at, spell] = [start, 0]
  const call = (items: number): void => {
    for (let attempt = 1; attempt <= job.attempts; attempt++) {
      if (spell <= 0 && random.next() < job.spellRate) spell = random.scale(2, 4)
      // What fails mostly, such as a blocked shop, fails again when it is retried.
      const isFailure = spell-- > 0 || (attempt > 1 && failureRate > 0.5) || random.next() < failureRate
      const durationMs = Math.round(
        job.durationMs * slowness * random.spread(0.3) * (isFailure ? random.pick([0.1, 1, 3]) : 1),
      )
      at += durationMs + 500
      if (isFailure) {
        entries.push({ at, isFailure, willRetry: attempt < job.attempts, durationMs })
        continue
      }
      const lacking = Object.entries(job.optional).filter(([, share]) => random.next() < (1 - share) ** items)
      const emptyFields =
        items === 0
          ? []
          : [...lacking.map(([field]) => field), ...(breakage === 'loses a field' ? ['rating'] : [])]
      entries.push({ at, isFailure, willRetry: false, durationMs, items, emptyFields })
      return
    }
  }

  if (job.logsIn)
    entries.push({
      at,
      isLogin: true,
      isFailure: false,
      willRetry: false,
      durationMs: Math.round(2000 * random.spread(0.3)),
    })
  const factor =
    (breakage === 'returns nothing' ? 0 : breakage === 'returns far less' ? 0.15 : 1) *
    (!job.isPaged && [0, 6].includes(new Date(start).getUTCDay()) ? job.weekendFactor : 1) *
    (1 + job.growthPerWeek) ** (ageMs / WEEK)
  for (const [n, size] of job.shops.entries()) {
    if (n >= 3 && random.next() < job.skipRate) continue
    let left = poisson(random, size * factor)
    do {
      call(job.isPaged ? Math.min(left, PAGE) : left)
      left -= PAGE
    } while (job.isPaged && left > 0 && breakage !== 'stops paging')
  }
  return entries
}

const HISTORY_DAYS: Record<Pattern, [number, number]> = {
  continuous: [1, 4],
  hourly: [2, 14],
  nightly: [4, 28],
  weekly: [28, 70],
  'office hours': [3, 18],
}

/** As `drawScraper`, from a second model that shares none of its schedules or distributions. */
export function drawShopScraper(name: string, pattern: Pattern, week: number, breakage?: Breakage): Scraper {
  const random = new Random(name)
  const from = week - random.between(...HISTORY_DAYS[pattern]) * DAY
  const { crontab, periodMs, starts } = drawCrontab(pattern, random, from, week + 3 * WEEK)
  const isSteady = periodMs <= 5 * MINUTE
  const job = drawJob(random, isSteady, breakage)
  const draw = (times: number[], fault?: Breakage): Entry[] =>
    times.flatMap((at) => drawVisit(random, job, at, at - from, fault))
  const scraper = { name: `${name} (${crontab})`, family: 'shops', pattern } as const
  if (!breakage) return { ...scraper, entries: draw(starts.filter((at) => at < week + WEEK)).sort(byTime) }

  const breaksAfter = week + random.between(0, 5 * DAY)
  const first = starts.findIndex((at) => at >= breaksAfter)
  const at = starts[first] as number
  const healthy = breakage === 'never worked' ? [] : draw(starts.slice(0, first))
  const bad = isSteady
    ? starts.filter((start) => start >= at && start <= at + HOUR)
    : starts.slice(first, first + (breakage === 'stops' ? 2 : 1))
  const after =
    breakage === 'stops'
      ? []
      : draw(bad, isSteady && breakage === 'stops paging' ? 'returns far less' : breakage).sort(byTime)
  const deadline =
    after.length > 0
      ? (after.at(-1) as Entry).at + 5 * MINUTE
      : (bad.at(-1) as number) + Math.max(periodMs / 4, 10 * MINUTE)
  return {
    ...scraper,
    entries: [...healthy, ...after].sort(byTime),
    broken: { breakage, at, deadline, hasOneCall: false },
  }
}
