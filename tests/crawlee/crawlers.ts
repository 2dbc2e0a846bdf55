import assert from 'node:assert/strict'
import { Configuration, LogLevel, log } from '@crawlee/cheerio'
import { withReviewOps } from '../../src/crawlee/index.ts'
import { recorder } from '../logger/recorder.ts'

log.setLevel(LogLevel.OFF)

export function newCrawler(Crawler, options) {
  // Crawlee notices the end of a crawl on a timer.
  const autoscaledPoolOptions = { maybeRunIntervalSecs: 0.02 }
  return new Crawler({ autoscaledPoolOptions, ...options }, new Configuration({ persistStorage: false }))
}

/** Runs a watched crawler. `prepare` gets it first. */
export async function crawl(t, Crawler, options, requests, { prepare, ...watch } = {}) {
  const { logger, entries } = await recorder(t)
  const crawler = newCrawler(Crawler, withReviewOps(options, { logger, platform: 'platform-a', ...watch }))
  prepare?.(crawler)
  const stats = await crawler.run(requests)
  return { stats, entries: await entries(), readAgain: entries }
}

export function assertEqualsStatistics({ entries, stats }) {
  const count = (test) => entries.filter(test).length
  assert.deepEqual(
    {
      finished: count((entry) => entry.status === 'SUCCESS'),
      failed: count((entry) => entry.status === 'FAILED' && !entry.willRetry),
      retries: count((entry) => entry.willRetry),
    },
    {
      finished: stats.requestsFinished,
      failed: stats.requestsFailed,
      retries: stats.retryHistogram.reduce((sum, requests, retries) => sum + requests * retries, 0),
    },
  )
}

/** Each path's attempts in order, as their error types. A retried one ends in "+". */
export function attemptsByPath(entries) {
  const paths = {}
  for (const entry of entries.toSorted((a, b) => a.retryCount - b.retryCount)) {
    const path = new URL(entry.requestPayload.url).pathname.slice(1)
    paths[path] =
      `${paths[path] ?? ''} ${entry.errorType ?? entry.status}${entry.willRetry ? '+' : ''}`.trim()
  }
  return paths
}
