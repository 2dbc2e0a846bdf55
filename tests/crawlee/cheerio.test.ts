import assert from 'node:assert/strict'
import { createServer } from 'node:http'
import { after, test } from 'node:test'
import {
  CheerioCrawler,
  CriticalError,
  createCheerioRouter,
  NonRetryableError,
  ProxyConfiguration,
  RetryRequestError,
  SessionError,
} from '@crawlee/cheerio'
import { z } from 'zod'
import { withReviewOps } from '../../src/crawlee/index.ts'
import { closedPort, listen, stop } from '../logger/failing-site.ts'
import { servePage } from '../logger/pages.ts'
import { recorder } from '../logger/recorder.ts'
import { assertEqualsStatistics, attemptsByPath, crawl, newCrawler } from './crawlers.ts'

const server = createServer((request, response) => {
  if (request.url === '/reset') return request.socket.destroy()
  if (request.url === '/image') return response.writeHead(200, { 'content-type': 'image/png' }).end()
  if (request.url === '/away') return response.writeHead(302, { location: `${elsewhere}/reviews` }).end()
  servePage(request, response)
})
const other = createServer(servePage)
const url = `http://127.0.0.1:${await listen(server)}`
const elsewhere = `http://127.0.0.1:${await listen(other)}`
after(() => [server, other].forEach(stop))

const urls = (...paths) => paths.map((path) => `${url}/${path}`)
const pathOf = (request) => new URL(request.url).pathname.slice(1)
const pushReviews = ({ $, pushData }) =>
  pushData(
    $('.review')
      .toArray()
      .map((card) => ({ text: $(card).text(), author: $(card).attr('by') })),
  )

test('a crawler that fails 40 of 100 requests has 40 final failures', async (t) => {
  const paths = ['reviews', 'plain-403', 'reviews', 'cloudflare-502', 'reviews']
  const requests = Array.from({ length: 100 }, (_, n) => `${url}/${paths[n % 5]}?page=${n}`)
  const options = { requestHandler: pushReviews, maxRequestRetries: 1, minConcurrency: 20 }
  const run = await crawl(t, CheerioCrawler, options, requests, {
    account: 'bakery',
    tags: { job: 'nightly' },
  })
  assert.equal(run.stats.requestsFailed, 40)
  assertEqualsStatistics(run)
  const success = run.entries.find((entry) => entry.resourceId === requests[0])
  assert.partialDeepStrictEqual(success, {
    ...{ platform: 'platform-a', account: 'bakery', operationType: 'GET_REVIEWS', tags: { job: 'nightly' } },
    ...{ retryCount: 0, itemCount: 2, emptyFields: ['author'] },
  })
  assert.match(success.requestPayload.crawleeSession, /^session_/)
})

/** Options that meet every way for an attempt to end, and note each call that Crawlee makes. */
function troubled(calls) {
  const note = (name, { request }) => calls.push(`${pathOf(request)} ${request.retryCount} ${name}`)
  return {
    maxRequestRetries: 2,
    maxSessionRotations: 1,
    preNavigationHooks: [
      (context) => {
        note('before', context)
        if (pathOf(context.request) === 'bad-hook') throw new Error('odd')
      },
    ],
    postNavigationHooks: [(context) => void note('after', context)],
    async requestHandler(context) {
      const { request, enqueueLinks } = context
      note(`handler of ${this.constructor.name}`, context)
      const path = pathOf(request)
      if (path === 'start') await enqueueLinks({ urls: urls('away'), strategy: 'same-origin' })
      if (path === 'no-retry') request.noRetry = true
      if (path === 'fatal') throw new NonRetryableError('gone')
      if (path === 'rotate') throw new SessionError('odd page')
      if (path === 'insist' && request.retryCount < 3) throw new RetryRequestError()
      if (path === 'flaky' && request.retryCount === 0) await context.waitForSelector('.late')
      if (['no-retry', 'given-up', 'own-limit', 'unvisited-bad'].includes(path)) throw new Error('odd')
    },
    errorHandler(context, error) {
      note(`error ${error.name}`, context)
      if (pathOf(context.request) === 'given-up') context.request.noRetry = true
    },
    failedRequestHandler: (context, error) => void note(`failed ${error.name}`, context),
  }
}

test('each attempt is one entry however it ends, and the crawler does what it did without us', async (t) => {
  const requests = () => [
    { url: `${url}/unvisited`, skipNavigation: true },
    { url: `${url}/unvisited-bad`, skipNavigation: true, maxRetries: 0 },
    { url: `${url}/own-limit`, maxRetries: 1 },
    ...urls('start', 'no-retry', 'fatal', 'rotate', 'insist', 'flaky', 'given-up', 'bad-hook', 'image'),
    ...urls('plain-403', 'plain-404', 'plain-429', 'akamai', 'cloudflare-503', 'cloudflare-502'),
  ]
  const [watched, plain] = [[], []]
  const run = await crawl(t, CheerioCrawler, troubled(watched), requests())
  const stats = await newCrawler(CheerioCrawler, troubled(plain)).run(requests())
  assert.deepEqual(watched.toSorted(), plain.toSorted())
  assert.deepEqual(run.stats.retryHistogram, stats.retryHistogram)
  assertEqualsStatistics(run)

  const thrice = (type) => `${type}+ ${type}+ ${type}`
  const { image, rotate, ...attempts } = attemptsByPath(run.entries)
  assert.match(image, /^\w+$/)
  assert.match(rotate, /^\w+\+ \w+$/)
  assert.deepEqual(attempts, {
    ...{ unvisited: 'SUCCESS', start: 'SUCCESS', away: 'SUCCESS', 'plain-404': 'SUCCESS' },
    ...{ 'unvisited-bad': 'UNKNOWN', 'no-retry': 'UNKNOWN', fatal: 'UNKNOWN', 'given-up': 'UNKNOWN' },
    'own-limit': 'UNKNOWN+ UNKNOWN',
    insist: 'UNKNOWN+ UNKNOWN+ UNKNOWN+ SUCCESS',
    flaky: 'SELECTOR_NOT_FOUND+ SUCCESS',
    'bad-hook': thrice('UNKNOWN'),
    'plain-403': thrice('AUTH_REQUIRED'),
    'plain-429': thrice('RATE_LIMIT'),
    akamai: thrice('BLOCKED'),
    'cloudflare-503': thrice('CAPTCHA'),
    'cloudflare-502': thrice('SERVER_ERROR'),
  })
})

test('a challenge or a login page fails, though Crawlee counts it as finished', async (t) => {
  const requests = urls('aws-202', 'expired', 'account/login', 'captcha-in-form', 'empty')
  const { stats, entries } = await crawl(t, CheerioCrawler, { requestHandler: pushReviews }, requests)
  assert.equal(stats.requestsFinished, 5)
  assert.deepEqual(attemptsByPath(entries), {
    ...{ 'aws-202': 'CAPTCHA', expired: 'AUTH_REQUIRED' },
    ...{ 'account/login': 'SUCCESS', 'captcha-in-form': 'SUCCESS', empty: 'SUCCESS' },
  })
  assert.equal(entries.find((entry) => entry.resourceId.endsWith('empty')).itemCount, 0)
})

test('a handler that times out and later finishes is one entry', async (t) => {
  const late = Promise.withResolvers()
  let handled = late.promise
  const requestHandler = (context) => {
    handled = late.promise.then(() => context.pushData({ text: 'late' })).catch(() => {})
    return handled
  }
  const options = { requestHandler, requestHandlerTimeoutSecs: 0.05, maxRequestRetries: 0 }
  const run = await crawl(t, CheerioCrawler, options, urls('reviews'))
  late.resolve()
  await handled
  assertEqualsStatistics(run)
  assert.deepEqual(attemptsByPath(await run.readAgain()), { reviews: 'TIMEOUT' })
})

test('a dead proxy is named without its password, and a dead site is not blamed on one', async (t) => {
  const dead = `127.0.0.1:${await closedPort()}`
  const newUrlFunction = (_, { request }) =>
    pathOf(request) === 'reviews' && request.retryCount === 0 ? `http://user:hush@${dead}` : null
  const proxyConfiguration = new ProxyConfiguration({ newUrlFunction })
  const options = { requestHandler: pushReviews, proxyConfiguration, maxRequestRetries: 1 }
  const run = await crawl(t, CheerioCrawler, options, urls('reviews', 'reset'))
  assertEqualsStatistics(run)
  assert.deepEqual(attemptsByPath(run.entries), { reviews: 'PROXY+ SUCCESS', reset: 'NETWORK+ NETWORK' })
  assert.equal(run.entries.find((entry) => entry.errorType === 'PROXY').proxyUsed, `http://${dead}`)
  assert.doesNotMatch(JSON.stringify(run.entries), /hush/)
})

test("a router keeps its schemas, and the crawler's own router needs no requestHandler", async (t) => {
  const router = createCheerioRouter({ SHOP: z.object({ shop: z.string() }) })
  router.addHandler('SHOP', pushReviews)
  const request = (userData) => [{ url: `${url}/reviews`, label: 'SHOP', userData }]
  await assert.rejects(crawl(t, CheerioCrawler, { requestHandler: router }, request({})), /shop/)

  const fields = ({ userData }) => ({ account: userData.shop, tags: { shop: userData.shop } })
  const prepare = (crawler) => crawler.router.addHandler('SHOP', pushReviews)
  for (const [options, watch] of [[{ requestHandler: router }], [{}, { prepare }]]) {
    const { entries } = await crawl(t, CheerioCrawler, options, request({ shop: 'harbour' }), {
      ...{ fields, tags: { job: 'nightly' } },
      ...watch,
    })
    assert.partialDeepStrictEqual(entries, [
      { account: 'harbour', itemCount: 2, tags: { job: 'nightly', shop: 'harbour' } },
    ])
  }
})

test('an error that ends the crawl is its last entry', async (t) => {
  const fail = (error) => () => Promise.reject(error)
  for (const options of [
    { requestHandler: fail(new CriticalError('session expired')) },
    { requestHandler: fail(new Error('session expired')), errorHandler: fail(new Error('session expired')) },
  ]) {
    const { logger, entries } = await recorder(t)
    const crawler = newCrawler(CheerioCrawler, withReviewOps(options, { logger, platform: 'platform-a' }))
    await assert.rejects(crawler.run(urls('reviews')), /session expired/)
    assert.deepEqual(attemptsByPath(await entries()), { reviews: 'AUTH_REQUIRED' })
  }
})

test('options that can never work are named', async (t) => {
  const { logger } = await recorder(t)
  assert.throws(() => withReviewOps({}, { platform: 'platform-a' }), /`logger`/)
  assert.throws(() => withReviewOps({}, { logger }), /`platform` or `accountId`/)
})
