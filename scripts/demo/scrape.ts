import { ProxyAgent } from 'undici'
import type { Logger } from '../../src/logger/index.ts'
import type { DemoAccount } from './accounts.ts'
import { RATE_LIMITED_PLATFORM, REDESIGNED_PLATFORM, startMockPlatform } from './mock-platform.ts'
import { type Behaviour, startMockProxy } from './mock-proxy.ts'
import { type Login, type NamedProxy, Scraper } from './scraper.ts'

const VISITS = 20
export const BAD_PROXY = 'proxy-3'

const PROXIES: Record<string, Behaviour[]> = {
  'proxy-1': ['relay'],
  'proxy-2': ['relay'],
  [BAD_PROXY]: [
    'relay',
    'refuse',
    'crawl',
    'relay',
    'refuse',
    'relay',
    'refuse',
    'relay',
    'crawl',
    'refuse',
    'stall',
  ],
  'proxy-4': ['relay'],
  'proxy-5': ['relay'],
}

export const PLANTED_FAULTS = [
  `${BAD_PROXY} refuses, slows or drops many of its connections`,
  '2FA sessions expire, and some owners are slow to send a new code or never do',
  `${RATE_LIMITED_PLATFORM} limits the rate of replies`,
  `${REDESIGNED_PLATFORM} redesigns its reviews page, so the selector no longer matches`,
]

/** An owner always sends the first code. After that, a slow one answers every third request. */
function codeSource(owner: DemoAccount['owner']): Login['askForCode'] {
  if (!owner) return undefined
  let asked = 0
  return () => {
    const answers = asked === 0 || owner === 'prompt' || (owner === 'slow' && asked % 3 === 0)
    asked++
    return answers ? '123456' : undefined
  }
}

/** Has the scraper visit every account again and again, through each proxy in turn. */
export async function scrapeMockPlatform(logger: Logger, accounts: DemoAccount[]): Promise<void> {
  const platform = await startMockPlatform(
    new Set(accounts.filter(({ owner }) => owner).map(({ name }) => name)),
  )
  const proxies = await Promise.all(
    Object.entries(PROXIES).map(async ([name, behaviours]) => {
      const server = await startMockProxy(platform.url, behaviours)
      // A tunnel for each request, as with a rotating proxy.
      return {
        name,
        server,
        dispatcher: new ProxyAgent({ uri: server.url, proxyTunnel: true, pipelining: 0 }),
      }
    }),
  )

  const scrapeAccount = async (account: DemoAccount, index: number): Promise<void> => {
    const login: Login = {
      accountId: account.id,
      siteUrl: `${platform.url}/${account.platform}`,
      username: account.name,
      password: 'correct horse battery staple',
      askForCode: codeSource(account.owner),
    }
    for (let visit = 0; visit < VISITS; visit++) {
      const proxy = proxies[(index + visit) % proxies.length] as NamedProxy
      // A failed visit is in the logs, and the next one tries again.
      await new Scraper(logger, login, proxy).visit().catch(() => {})
    }
  }

  try {
    await Promise.all(accounts.map(scrapeAccount))
  } finally {
    await Promise.all(proxies.map(({ dispatcher }) => dispatcher.destroy()))
    for (const server of [platform, ...proxies.map((proxy) => proxy.server)]) server.close()
  }
}
