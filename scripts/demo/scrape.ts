import {
  type BasicCrawler,
  CheerioCrawler,
  type CheerioCrawlerOptions,
  Configuration,
  EventManager,
  LogLevel,
  log,
} from '@crawlee/cheerio'
import type { Logger } from '../../src/logger/index.ts'
import type { DemoAccount } from './accounts.ts'
import {
  REDESIGN_DAY,
  REDESIGNED_PLATFORM,
  startMockPlatform,
  WALLED_PAGE,
  WALLED_PLATFORM,
} from './mock-platform.ts'
import { startMockProxy } from './mock-proxy.ts'
import { crawlerOptions, type Login, logIn, reviewPages } from './scraper.ts'

export const PLANTED_FAULTS = [
  `${WALLED_PLATFORM} answers page ${WALLED_PAGE} with a challenge, and status 200`,
  'sessions expire each night, and two owners never send a new 2FA code',
  `${REDESIGNED_PLATFORM} is redesigned on day ${REDESIGN_DAY}, so the selector finds nothing and throws nothing`,
  'one of three proxies is dead',
]

export interface Crawl {
  days: number[]
  Crawler: new (options: CheerioCrawlerOptions, config: Configuration) => Pick<BasicCrawler, 'run'>
}

/** What Crawlee counted, and the proxy that was dead. */
export interface Scrape {
  finished: number
  failed: number
  deadProxy: string
}

/** Writes no files and prints nothing. Crawlee's own event manager would need `ps`, to watch the machine's load. */
function quietConfiguration(): Configuration {
  log.setLevel(LogLevel.OFF)
  const config = new Configuration({ persistStorage: false, memoryMbytes: 1024 })
  // biome-ignore lint/correctness/useHookAtTopLevel: not a React hook
  config.useEventManager(new (class extends EventManager {})(config))
  return config
}

/** Each day, logs in to every account and crawls its reviews. */
export async function scrapeMockPlatform(
  logger: Logger,
  accounts: DemoAccount[],
  { days = [1, 2, 3, 4, 5, 6], Crawler = CheerioCrawler }: Partial<Crawl> = {},
): Promise<Scrape> {
  const platform = await startMockPlatform(
    new Set(accounts.filter(({ owner }) => owner).map(({ name }) => name)),
  )
  const start = () => startMockProxy(platform.url)
  const proxies = await Promise.all([start(), start(), start()])
  proxies[2].close()
  const scrape = { finished: 0, failed: 0, deadProxy: proxies[2].url }

  let today = 0
  const logins = accounts.map(
    ({ id, name, platform: site, owner }): Login => ({
      accountId: id,
      siteUrl: `${platform.url}/${site}`,
      username: name,
      password: 'correct horse battery staple',
      askForCode: owner && (() => (owner === 'prompt' || today === 1 ? '123456' : undefined)),
    }),
  )

  try {
    for (today of days) {
      platform.beginDay(today)
      await Promise.all(logins.map((login) => logIn(logger, login)))
      const options = crawlerOptions(
        logger,
        proxies.map(({ url }) => url),
      )
      const stats = await new Crawler(options, quietConfiguration()).run(reviewPages(logins))
      scrape.finished += stats.requestsFinished
      scrape.failed += stats.requestsFailed
    }
    return scrape
  } finally {
    for (const server of [platform, ...proxies]) server.close()
  }
}
