import assert from 'node:assert/strict'
import { join } from 'node:path'
import { describe, test } from 'node:test'
import { refuse, startFakeIngest } from './fake-ingest.ts'
import { run, runScraper, scraper } from './loggers.ts'

const failOnce = (response, _, n) => n === 1 && refuse(response, 503)

describe('when a program ends', { concurrency: 2 }, () => {
  test('one entry is delivered, through a failure, and the process exits', async (t) => {
    const ingest = await startFakeIngest(t, failOnce)
    const { code } = await runScraper({ url: ingest.url }, 'logger.log(entry)')
    assert.deepEqual([code, ingest.stored.size], [0, 1])
  })

  test('the same holds on Deno', async (t) => {
    const ingest = await startFakeIngest(t, failOnce)
    const deno = join(import.meta.dirname, '../../node_modules/.bin/deno')
    const source = scraper({ url: ingest.url }, 'logger.log(entry)')
    const { code, stderr } = await run(deno, ['eval', '--no-config', source], { DENO_NO_UPDATE_CHECK: '1' })
    assert.deepEqual([code, ingest.stored.size], [0, 1], stderr)
  })

  test('an awaited flush keeps the process alive for the retry', async (t) => {
    const ingest = await startFakeIngest(t, failOnce)
    const { stdout } = await runScraper(
      { url: ingest.url },
      'logger.log(entry); console.log(String(await logger.flush()))',
    )
    assert.equal(stdout, 'true\n')
  })

  test('a server that never answers does not hold the process, and the loss is reported', async (t) => {
    const ingest = await startFakeIngest(t, () => true)
    const options = { url: ingest.url, flushTimeoutMs: 200, requestTimeoutMs: 3_600_000 }
    const { code, stderr } = await runScraper(options, 'logger.log(entry)')
    assert.equal(code, 0)
    assert.match(stderr, /stopped with 1 undelivered/)
  })

  test('a wrong key is printed without the key', async (t) => {
    const ingest = await startFakeIngest(t, (response) => refuse(response, 401))
    const { stderr } = await runScraper({ url: ingest.url, key: 'wrong-key-123' }, 'logger.log(entry)')
    assert.match(stderr, /key was refused.*401/)
    assert.doesNotMatch(stderr, /wrong-key-123/)
  })

  test('with delivery at exit turned off, process.exit() says what is lost', async (t) => {
    const ingest = await startFakeIngest(t)
    const { stderr } = await runScraper(
      { url: ingest.url, exitTimeoutMs: 0 },
      'logger.log(entry); process.exit()',
    )
    assert.match(stderr, /1 undelivered: await logger.close\(\)/)
  })
})
