import assert from 'node:assert/strict'
import { createServer } from 'node:http'
import { after, test } from 'node:test'
import { PlaywrightCrawler, ProxyConfiguration } from '@crawlee/playwright'
import { chromium } from 'playwright-core'
import { registerAccounts } from '../../scripts/demo/accounts.ts'
import { REDESIGN_DAY } from '../../scripts/demo/mock-platform.ts'
import { scrapeMockPlatform } from '../../scripts/demo/scrape.ts'
import { readReport } from '../../src/cli/reports/report-view.ts'
import { createLogger } from '../../src/logger/index.ts'
import { faultsIn } from '../demo/faults.ts'
import { args, executablePath, skip } from '../logger/chromium.ts'
import { closedPort, listen, stop } from '../logger/failing-site.ts'
import { PAGES, servePage } from '../logger/pages.ts'
import { testStack } from '../support/stack.ts'
import { createTenant } from '../support/tenant.ts'
import { assertEqualsStatistics, attemptsByPath, crawl } from './crawlers.ts'

const server = createServer((request, response) => {
  if (request.url === '/reset') return request.socket.destroy()
  if (request.url !== '/passed') return servePage(request, response)
  const { headers, body } = PAGES.cloudflare
  response.writeHead(503, headers).end(body)
})
const url = `http://127.0.0.1:${await listen(server)}`
after(() => stop(server))

/** Pages of their own, so that a retired session or another proxy needs no new browser. */
class ChromiumCrawler extends PlaywrightCrawler {
  constructor(options, config) {
    const launchContext = {
      launcher: chromium,
      useIncognitoPages: true,
      launchOptions: { executablePath, args },
    }
    super({ ...options, launchContext, browserPoolOptions: { useFingerprints: false } }, config)
  }
}

test("the demo's faults have the right counts with a browser too", { skip }, async () => {
  const { url, secretKey } = await testStack()
  const { ops, organizationId } = await createTenant()
  const accounts = (await registerAccounts(ops, organizationId)).filter(({ name }) =>
    ['harbour-a', 'market-b', 'market-c'].includes(name),
  )
  const logger = createLogger({ url, key: secretKey })
  const scrape = await scrapeMockPlatform(logger, accounts, {
    days: [REDESIGN_DAY],
    Crawler: ChromiumCrawler,
  })
  await logger.close()

  assert.partialDeepStrictEqual(scrape, { finished: 9, failed: 0 })
  const report = await readReport(ops, { organizationId, to: new Date(Date.now() + 1000).toISOString() })
  assert.deepEqual(faultsIn(report, scrape.deadProxy), {
    ...{ CAPTCHA: 1, AUTH_REQUIRED: 3, emptyRuns: 3, itemCount: 6 },
    ...{ PROXY: 3, deadProxy: { total: 3, failed: 3 }, retried: 3 },
  })
})

test("a browser's attempts equal Crawlee's statistics, and take the page's type", { skip }, async (t) => {
  const deadProxy = `http://user:hush@127.0.0.1:${await closedPort()}`
  const newUrlFunction = (_, { request } = {}) => (request?.url.endsWith('proxied') ? deadProxy : null)
  const options = {
    maxRequestRetries: 0,
    proxyConfiguration: new ProxyConfiguration({ newUrlFunction }),
    async requestHandler({ page, request, pushData }) {
      if (request.skipNavigation) return
      if (request.url.endsWith('passed')) await page.goto(`${url}/reviews`)
      else await page.waitForSelector('.feedback', { timeout: 50 })
      await pushData({ text: 'Good rye.' })
    },
  }
  const paths = [
    'passed',
    'reviews',
    'aws-202',
    'expired',
    'akamai',
    'plain-403',
    'cloudflare-502',
    'proxied',
  ]
  const run = await crawl(t, ChromiumCrawler, options, [
    ...paths.map((path) => `${url}/${path}`),
    { url: `${url}/reset`, maxRetries: 1 },
    { url: `${url}/unvisited`, skipNavigation: true },
  ])
  assertEqualsStatistics(run)
  assert.deepEqual(attemptsByPath(run.entries), {
    ...{ passed: 'SUCCESS', unvisited: 'SUCCESS', reviews: 'SELECTOR_NOT_FOUND', reset: 'NETWORK+ NETWORK' },
    ...{ 'aws-202': 'CAPTCHA', expired: 'AUTH_REQUIRED', akamai: 'BLOCKED', 'plain-403': 'AUTH_REQUIRED' },
    ...{ 'cloudflare-502': 'SERVER_ERROR', proxied: 'PROXY' },
  })
})
