import { figure } from '../benchmark.ts'
import type { Opening } from './live-week.ts'
import { rateOpenings, silenceOpenings } from './released-rules.ts'
import { type Family, PATTERNS, type Pattern, WEEK } from './schedules.ts'
import { BREAKAGES, type Breakage, drawScraper, type Scraper } from './scrapers.ts'
import { drawShopScraper } from './shop-scrapers.ts'

const FAMILIES: Family[] = ['ordinary', 'untidy', 'shops']

interface Rates {
  caughtPercent: number
  falseAlertsPer100Weeks: number
}

interface Score extends Rates {
  healthyWeeks: number
  breakages: number
  families: Record<string, Rates>
  missed: string[]
  falseAlerts: string[]
}

/** So many healthy scrapers, and as many broken. Each 45 of a family's have every breakage in every pattern. */
export function drawFleet(seed: string, count: number, week: number): Scraper[] {
  return FAMILIES.flatMap((family) =>
    Array.from({ length: Math.ceil(count / FAMILIES.length) }, (_, n) => {
      const pattern = PATTERNS[n % PATTERNS.length] as Pattern
      const draw = (name: string, breakage?: Breakage): Scraper =>
        family === 'shops'
          ? drawShopScraper(name, pattern, week, breakage)
          : drawScraper(name, family, pattern, week, breakage)
      return [
        draw(`${seed} ${family} healthy ${n}`),
        draw(`${seed} ${family} broken ${n}`, BREAKAGES[n % BREAKAGES.length]),
      ]
    }).flat(),
  )
}

/** `opened` is how many alerts a scraper got: in its week if it is healthy, and by its deadline if not. */
function rates(scrapers: Scraper[], opened: (scraper: Scraper) => number): Rates {
  const healthy = scrapers.filter(({ broken }) => !broken)
  const broken = scrapers.filter(({ broken }) => broken)
  return {
    caughtPercent: figure((100 * broken.filter((scraper) => opened(scraper) > 0).length) / broken.length),
    falseAlertsPer100Weeks: figure(
      (100 * healthy.reduce((sum, scraper) => sum + opened(scraper), 0)) / healthy.length,
    ),
  }
}

export function score(scrapers: Scraper[], openings: Opening[]): Score {
  const opened = (scraper: Scraper): number =>
    openings.filter((opening) => opening.scraper === scraper).length
  const broken = scrapers.filter((scraper) => scraper.broken)
  return {
    ...rates(scrapers, opened),
    healthyWeeks: scrapers.length - broken.length,
    breakages: broken.length,
    families: Object.fromEntries(
      FAMILIES.map((name) => [
        name,
        rates(
          scrapers.filter(({ family }) => family === name),
          opened,
        ),
      ]),
    ),
    missed: broken
      .filter((scraper) => opened(scraper) === 0)
      .map(
        ({ name, pattern, broken }) =>
          `${name}: ${pattern}, ${broken?.breakage}${broken?.hasOneCall ? ', one call a run' : ''}`,
      ),
    falseAlerts: openings
      .filter(({ scraper }) => !scraper.broken)
      .map(({ scraper, summary }) => `${scraper.name}: ${scraper.pattern}, ${summary}`),
  }
}

/** The released rules on the same scrapers: within a busy fleet, and as a project's only scraper, when IngestSilent sees it stop. */
export function scoreReleased(
  scrapers: Scraper[],
  week: number,
): { released: Rates; releasedAsOnlyScraper: Rates } {
  const end = (scraper: Scraper): number => scraper.broken?.deadline ?? week + WEEK
  const within = (scraper: Scraper, times: number[]): number =>
    times.filter((at) => at >= (scraper.broken?.at ?? week) && at <= end(scraper)).length
  const byRates = (scraper: Scraper): number => within(scraper, rateOpenings(scraper.entries))
  return {
    released: rates(scrapers, byRates),
    releasedAsOnlyScraper: rates(
      scrapers,
      (scraper) => byRates(scraper) + within(scraper, silenceOpenings(scraper.entries, end(scraper))),
    ),
  }
}
