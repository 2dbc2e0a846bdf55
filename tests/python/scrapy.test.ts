import assert from 'node:assert/strict'
import { createServer } from 'node:http'
import { after, test } from 'node:test'
import { gzipSync } from 'node:zlib'
import { serve } from '../../scripts/demo/loopback.ts'
import { startMockPlatform } from '../../scripts/demo/mock-platform.ts'
import { startMockProxy } from '../../scripts/demo/mock-proxy.ts'
import { findPython } from '../../scripts/python/environments.ts'
import { closedPort } from '../logger/failing-site.ts'
import { startFakeIngest } from '../logger/fake-ingest.ts'
import { PAGES, servePage } from '../logger/pages.ts'
import { testStack } from '../support/stack.ts'
import { createTenant } from '../support/tenant.ts'
import { startPython, storedRows } from './python.ts'

const [oldest, newest] = [await findPython('oldest'), await findPython('newest')]
const ADDONS = { 'reviewops.scrapy.Addon': 500 }
const ASYNCIO = { TWISTED_REACTOR: 'twisted.internet.asyncioreactor.AsyncioSelectorReactor' }

const platform = await startMockPlatform(new Set())
const proxy = await startMockProxy(platform.url)
const dead = `http://127.0.0.1:${await closedPort()}`
let flakyCalls = 0
const site = await serve(
  createServer((request, response) => {
    const html = { 'content-type': 'text/html' }
    if (request.url === '/hang') return
    if (request.url === '/flaky')
      return response.writeHead(flakyCalls++ % 2 ? 200 : 500, html).end(PAGES.reviews.body)
    if (request.url === '/offsite')
      return response.writeHead(302, { location: `http://localhost:${new URL(dead).port}/login` }).end()
    if (request.url !== '/zipped') return servePage(request, response)
    response.writeHead(503, { ...html, 'content-encoding': 'gzip' }).end(gzipSync(PAGES.cloudflare.body))
  }),
)
after(() => [platform, proxy, site].map((server) => server.close()))

const reviews = (name) => `${platform.url}/platform-b/${name}`
const noCookies = { dont_merge_cookies: true }
const via = (user) => ({ proxy: proxy.url.replace('//', `//${user}:hush@`) })
const twice = (type) => [`${type} retried`, type]

/** Each request, with what each of its attempts must be stored as. */
const AFTER_LOGIN = [
  [{ url: reviews('a/reviews'), meta: via('kr-session-1') }, ['3 items']],
  [{ url: reviews('b/reviews'), meta: via('other') }, ['3 items']],
  [{ url: reviews('a/reviews?page=3') }, ['CAPTCHA']],
  [{ url: reviews('c/reviews'), meta: { proxy: dead } }, twice('PROXY')],
  // Both lead to the login page, and Scrapy drops the second of those as a duplicate.
  [{ url: reviews('d/reviews'), meta: noCookies }, ['AUTH_REQUIRED']],
  [{ url: reviews('e/reviews'), meta: noCookies }, ['AUTH_REQUIRED']],
  [{ url: `${site.url}/offsite` }, ['AUTH_REQUIRED']],
  [{ url: `${site.url}/moved`, callback: 'next_page' }, ['0 items']],
  [{ url: `${site.url}/flaky` }, ['SERVER_ERROR retried', '2 items']],
  [{ url: `${site.url}/zipped` }, twice('CAPTCHA')],
  [{ url: `${site.url}/hang`, meta: { download_timeout: 0.3 } }, twice('TIMEOUT')],
  [{ url: `${site.url}/plain-429` }, twice('RATE_LIMIT')],
  [{ url: `${site.url}/plain-404` }, ['NOT_FOUND']],
  [{ url: `${site.url}/plain-404/end`, meta: { handle_httpstatus_list: [404] } }, ['0 items']],
  [{ url: `${site.url}/shell` }, ['0 items']],
  [{ url: `${site.url}/reviews/1`, callback: 'broken' }, ['UNKNOWN']],
  [{ url: `${site.url}/reviews/2`, callback: 'broken_at_once' }, ['UNKNOWN']],
  [{ url: `${site.url}/aws-202`, callback: 'again' }, twice('CAPTCHA')],
  [{ url: `${dead}/own`, errback: 'again', meta: { dont_retry: true } }, twice('NETWORK')],
  [{ url: `http://localhost:${new URL(dead).port}/filtered` }, []],
]
const LOGIN = {
  ...{ url: reviews('login'), method: 'POST', body: '{}', callback: 'logged_in' },
  meta: { reviewops: { operation_type: 'CHECK_LOGIN' } },
}

async function crawl(python, settings, { env, requests = [LOGIN] } = {}) {
  const input = { settings, requests, afterLogin: AFTER_LOGIN.map(([request]) => request) }
  const { code, stdout, stderr } = await startPython(python, ['crawl.py'], { input, env }).ended
  assert.equal(code, 0, stderr)
  return { ...JSON.parse(stdout), stderr }
}

for (const [name, python, reactor] of [
  ['the newest Scrapy', newest, {}],
  ['Scrapy 2.11', oldest, {}],
  ['Scrapy 2.11 on asyncio', oldest, ASYNCIO],
]) {
  test(`${name} logs each attempt once, and the counts equal its stats`, { skip: !python }, async () => {
    const [{ url, secretKey }, { organizationId }] = [await testStack(), await createTenant()]
    const env = { REVIEWOPS_URL: url, REVIEWOPS_KEY: secretKey, REVIEWOPS_ORGANIZATION_ID: organizationId }
    const own = { ADDONS, REVIEWOPS_PLATFORM: 'platform-b', REVIEWOPS_PROXY_LABELS: { kr: 'korea' } }
    const { stats, seen, stderr } = await crawl(python, { ...reactor, ...own }, { env })
    assert.doesNotMatch(stderr, /\[reviewops\]|reviewops\.scrapy/)
    const rows = await storedRows(organizationId)
    const of = ({ url }) =>
      rows.filter((row) => row.resource_id === url).sort((a, b) => a.retry_count - b.retry_count)
    const outcome = (row) =>
      (row.error_type ?? `${row.item_count} items`) + (row.will_retry ? ' retried' : '')
    assert.deepEqual(
      AFTER_LOGIN.map(([request]) => [request.url, of(request).map(outcome)]),
      AFTER_LOGIN.map(([request, expected]) => [request.url, expected]),
    )

    const count = (isCounted) => rows.filter(isCounted).length
    const followed = 2
    assert.equal(rows.length, stats['downloader/request_count'] - followed)
    assert.equal(rows.length, stats['reviewops/delivered'])
    assert.equal(
      count((row) => row.will_retry),
      stats['retry/count'],
    )
    assert.equal(
      rows.reduce((sum, row) => sum + row.item_count, 0),
      stats.item_scraped_count,
    )
    for (const error of ['AttributeError', 'KeyError']) {
      assert.equal(
        count((row) => row.error_code === error),
        stats[`spider_exceptions/${error}`],
      )
    }

    const [[labelled], [plain]] = AFTER_LOGIN.map(([request]) => of(request))
    assert.deepEqual([labelled.proxy_used, plain.proxy_used], ['korea', proxy.url])
    assert.deepEqual([plain.empty_fields, plain.tags], [['rating'], { spider: 'reviews' }])
    assert.deepEqual(of({ url: `${site.url}/reviews/next` }).map(outcome), ['2 items'])
    assert.equal(of(LOGIN)[0].operation_type, 'CHECK_LOGIN')
    assert.match(
      rows.find((row) => row.error_code === 'KeyError').response_summary.raisedAt,
      /^crawl\.py:\d+$/,
    )

    if (reactor === ASYNCIO) return
    const without = await crawl(python, {})
    const counts = (all) =>
      Object.entries(all).filter(
        ([key]) => /_count|retry|filtered|exceptions/.test(key) && !key.startsWith('log'),
      )
    assert.deepEqual([seen, counts(stats).sort()], [without.seen, counts(without.stats).sort()])
  })
}

const ONE_PAGE = { requests: [{ url: `${site.url}/reviews` }] }

test('a crawl ends by its deadline while ingest hangs, and robots.txt is no attempt', {
  skip: !newest,
}, async (t) => {
  const { url } = await startFakeIngest(t, () => true)
  const own = {
    REVIEWOPS_URL: url,
    REVIEWOPS_KEY: 'sb_secret_k',
    REVIEWOPS_PLATFORM: 'a',
    REVIEWOPS_CLOSE_TIMEOUT: '0.2',
  }
  const { stats, stderr } = await crawl(newest, { ADDONS, ROBOTSTXT_OBEY: true, ...own }, ONE_PAGE)
  assert.match(stderr, /set REVIEWOPS_ORGANIZATION_ID/)
  assert.deepEqual(
    [stats.finish_reason, stats.item_scraped_count, stats['reviewops/dropped']],
    ['finished', 2, 1],
  )
})

test('a missing setting is named, and the crawl goes on', { skip: !oldest }, async () => {
  const { stats, stderr } = await crawl(oldest, { ADDONS, REVIEWOPS_URL: dead, REVIEWOPS_KEY: 'k' }, ONE_PAGE)
  assert.equal(stats.item_scraped_count, 2)
  assert.match(stderr, /set REVIEWOPS_PLATFORM/)
})

test('a crawl that is stopped by force still delivers what had ended', { skip: !newest }, async (t) => {
  const ingest = await startFakeIngest(t)
  const own = { REVIEWOPS_URL: ingest.url, REVIEWOPS_KEY: 'k', REVIEWOPS_PLATFORM: 'a' }
  const requests = [{ url: `${site.url}/reviews`, callback: 'then_stop' }, { url: `${site.url}/hang` }]
  const { stats } = await crawl(newest, { ADDONS, ...own }, { requests })
  assert.equal(stats.finish_reason, undefined)
  assert.equal([...ingest.stored.values()][0].resourceId, requests[0].url)
})
