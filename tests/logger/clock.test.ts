import assert from 'node:assert/strict'
import { readdirSync } from 'node:fs'
import { createServer } from 'node:http'
import { buffer } from 'node:stream/consumers'
import { describe, test } from 'node:test'
import { testStack } from '../support/stack.ts'
import { ago, createTenant, request } from '../support/tenant.ts'
import { listen, stop } from './failing-site.ts'
import { runScraper, scratchDir } from './loggers.ts'

const { url, secretKey } = await testStack()
const MINUTE = 60_000
const SKEWS = {
  '7 minutes behind': -7 * MINUTE,
  '60 minutes behind': -60 * MINUTE,
  '9 hours ahead': 540 * MINUTE,
}
const KILL = "process.kill(process.pid, 'SIGKILL')"

/** Passes requests on to ingest. `isLost` picks the replies that never come back. */
async function startRelay(t, isLost) {
  const statuses = []
  const server = createServer(async (incoming, response) => {
    const body = await buffer(incoming)
    const reply = await fetch(url + incoming.url, { method: 'POST', headers: incoming.headers, body })
    const text = await reply.text()
    statuses.push(reply.status)
    if (isLost(statuses)) response.destroy()
    else response.writeHead(reply.status).end(text)
  })
  t.after(() => stop(server))
  return { url: `http://127.0.0.1:${await listen(server)}`, statuses }
}

async function setUp() {
  const { ops, accountId, entry } = await createTenant()
  const startedAt = Date.now()
  return {
    /** Runs a scraper whose clock is off by `skew`, and returns what it prints. `mine` is the tenant's entry. */
    async scrape(skew, options, body) {
      const source = `let skew = ${skew}; const now = Date.now; Date.now = () => now() + skew
        const mine = ${JSON.stringify(entry())}; ${body}`
      const { stdout, stderr } = await runScraper(
        { url, key: secretKey, exitTimeoutMs: 30_000, ...options },
        source,
      )
      return stdout ? JSON.parse(stdout) : stderr
    },
    /** For each stored entry, newest first: 'now' if it is dated within this test, or else its time. */
    async times() {
      const { items } = await ops.logs.list({
        accountId,
        from: ago(24 * 60 * MINUTE),
        to: ago(-24 * 60 * MINUTE),
      })
      const isNow = (time) => time >= startedAt - 5000 && time <= Date.now()
      return items.map(({ createdAt }) =>
        isNow(Date.parse(createdAt)) ? 'now' : new Date(createdAt).toISOString(),
      )
    },
  }
}

const REPORT = 'await logger.close(); console.log(JSON.stringify(logger.stats()))'

describe('a wrong clock', { concurrency: 2 }, () => {
  for (const [name, skew] of Object.entries(SKEWS)) {
    test(`${name}: every batch is dated by the server's, and a given time is left alone`, async () => {
      const { scrape, times } = await setUp()
      const given = ago(180 * MINUTE)
      const stats = await scrape(
        skew,
        {},
        `logger.log(mine); logger.log({ ...mine, createdAt: '${given}' }); await logger.flush()
        logger.log({ ...mine, id: crypto.randomUUID() }); ${REPORT}`,
      )
      assert.deepEqual(await times(), ['now', 'now', given])
      assert.ok(Math.abs(stats.clockOffsetMs + skew) < 5000, `${stats.clockOffsetMs}`)
      assert.equal(stats.failedRequests, 0)
    })
  }

  test('costs one more request, and a right one costs none', async (t) => {
    const { scrape } = await setUp()
    const relay = await startRelay(t, () => false)
    const body = `logger.log(mine); await logger.flush(); logger.log(mine); ${REPORT}`
    await scrape(0, { url: relay.url }, body)
    await scrape(7 * MINUTE, { url: relay.url }, body)
    assert.deepEqual(relay.statuses, [200, 200, 409, 200, 200])
  })

  test('with every other reply lost, an entry counts once', async (t) => {
    const { scrape, times } = await setUp()
    const relay = await startRelay(t, (statuses) => statuses.length % 2 === 1)
    const stats = await scrape(-7 * MINUTE, { url: relay.url }, `logger.log(mine); ${REPORT}`)
    assert.deepEqual([await times(), stats.duplicates], [['now'], 1])
  })

  test('is put right at a sudden exit too', async () => {
    const { scrape, times } = await setUp()
    await scrape(540 * MINUTE, {}, "logger.log(mine); throw new Error('fatal')")
    assert.deepEqual(await times(), ['now'])
  })

  test('may be set while the logger runs', async () => {
    const { scrape, times } = await setUp()
    await scrape(
      -60 * MINUTE,
      {},
      `logger.log(mine); await logger.flush(); logger.log(mine); skew = 0; logger.log(mine); ${REPORT}`,
    )
    assert.deepEqual(await times(), ['now', 'now', 'now'])
  })

  // Only Linux tells one process that the clock was set since another read it.
  const nextSkews = process.platform === 'linux' ? [-60 * MINUTE, 0] : [-60 * MINUTE]
  for (const next of nextSkews) {
    test(`spooled before any reply, it is put right by a process that is ${next / MINUTE} minutes off`, async (t) => {
      const { scrape, times } = await setUp()
      const spoolDir = scratchDir(t)
      await scrape(-60 * MINUTE, { spoolDir }, `logger.log(mine); ${KILL}`)
      await scrape(next, { spoolDir }, REPORT)
      assert.deepEqual(await times(), ['now'])
    })
  }

  for (const [first, next] of [
    [540 * MINUTE, 0],
    [0, -7 * MINUTE],
  ]) {
    test(`stored ${first / MINUTE} minutes off and resent from the spool ${next / MINUTE} off, it counts once`, async (t) => {
      const { scrape, times } = await setUp()
      const spoolDir = scratchDir(t)
      const relay = await startRelay(t, (statuses) => statuses.at(-1) === 200)
      await scrape(
        first,
        { url: relay.url, spoolDir },
        `logger.log(mine); logger.flush()
        while (!logger.stats().failedRequests) await new Promise((resolve) => setTimeout(resolve, 5))
        logger.log(mine); ${KILL}`,
      )
      const stats = await scrape(next, { spoolDir }, REPORT)
      assert.deepEqual([await times(), stats.duplicates], [['now', 'now'], 1])
      assert.deepEqual(readdirSync(spoolDir), first === 0 ? [] : ['clocks'])
    })
  }

  test('over plain HTTP, it is refused with the time, if the sender tells its own', async () => {
    const { entry } = await createTenant()
    const headers = { 'x-reviewops-clock': `${Date.now() + 540 * MINUTE}` }
    const response = await request('ingest/logs', {
      method: 'POST',
      headers,
      body: JSON.stringify([entry()]),
    })
    const { error, serverTime } = await response.json()
    assert.deepEqual([response.status, error.code], [409, 'WRONG_CLOCK'])
    assert.match(error.message, /32\d\d\d s ahead/)
    assert.ok(Math.abs(serverTime - Date.now()) < MINUTE)
  })
})
