import assert from 'node:assert/strict'
import { test } from 'node:test'
import { createLogger } from '../../src/logger/index.ts'
import { closedPort } from './failing-site.ts'
import { refuse, startFakeIngest } from './fake-ingest.ts'
import { ENTRY, KEY, testLogger, until } from './loggers.ts'

test('a full batch goes at once, and the rest waits for a flush', async (t) => {
  const ingest = await startFakeIngest(t)
  const { logger, logMany } = testLogger(t, { url: ingest.url, batchSize: 10 })
  logMany(25)
  await until(() => logger.stats().delivered === 20)
  assert.equal(logger.stats().pending, 5)
  assert.equal(await logger.flush(), true)
  assert.equal(ingest.stored.size, 25)
  assert.equal(ingest.requests[0].headers.apikey, KEY)
})

test('a partial batch goes after each interval, gzipped if asked', async (t) => {
  const ingest = await startFakeIngest(t)
  const { logger } = testLogger(t, { url: ingest.url, flushIntervalMs: 20, gzip: true })
  for (const count of [1, 2]) {
    logger.log(ENTRY)
    await until(() => ingest.stored.size === count)
  }
  assert.equal(ingest.requests[0].headers['content-encoding'], 'gzip')
})

test('every spelling of the project URL reaches the same route', async (t) => {
  const ingest = await startFakeIngest(t)
  for (const ending of ['', '/', '/functions/v1/', '/functions/v1/ingest', '/functions/v1/ingest/logs']) {
    const { logger } = testLogger(t, { url: ingest.url + ending })
    logger.log(ENTRY)
    await logger.flush()
    assert.equal(ingest.requests.pop().path, '/functions/v1/ingest/logs')
  }
})

test('no more than maxInFlight requests run at once, and none is over 5 MB', async (t) => {
  const gate = Promise.withResolvers()
  const ingest = await startFakeIngest(t, () => gate.promise)
  const { logger, logMany } = testLogger(t, { url: ingest.url, batchSize: 5000, maxInFlight: 2 })
  logMany(1200, { errorMessage: '리'.repeat(3000) })
  await until(() => ingest.requests.length === 2)
  assert.equal(await logger.flush({ timeoutMs: 50 }), false)
  assert.equal(ingest.requests.length, 2)
  gate.resolve(false)
  await logger.flush()
  assert.equal(ingest.stored.size, 1200)
  assert.ok(ingest.requests.every(({ body }) => Buffer.byteLength(body) < 5_000_000))
})

test('a retry waits for Retry-After, in seconds or as a date, and sends the same entries', async (t) => {
  const waits = [() => '1', () => new Date(Date.now() + 2100).toUTCString()]
  const check = async (retryAfter) => {
    const ingest = await startFakeIngest(
      t,
      (response, _, n) => n === 1 && refuse(response, 429, { 'retry-after': retryAfter() }),
    )
    const { logger, errors } = testLogger(t, { url: ingest.url })
    logger.log(ENTRY)
    assert.equal(await logger.flush(), true)
    const [first, second] = ingest.requests
    assert.ok(second.at - first.at >= 990)
    assert.equal(second.body, first.body)
    assert.deepEqual(
      errors.map(({ code, status }) => [code, status]),
      [['unavailable', 429]],
    )
  }
  await Promise.all(waits.map(check))
})

test('a cut connection and a hung request are retried', async (t) => {
  const ingest = await startFakeIngest(t, (response, _, n) => (n === 1 ? response.destroy() : n === 2))
  const { logger, errors } = testLogger(t, { url: ingest.url, requestTimeoutMs: 500 })
  logger.log(ENTRY)
  assert.equal(await logger.flush(), true)
  assert.match(errors[1].message, /no reply in 500 ms/)
  assert.equal(ingest.stored.size, 1)
})

test('413 splits a batch, and only an entry that can never fit is rejected', async (t) => {
  const ingest = await startFakeIngest(t, (response, { body }) => body.length > 2000 && refuse(response, 413))
  const { logger, logMany, drops } = testLogger(t, { url: ingest.url })
  logMany(50)
  logMany(1, { errorMessage: 'x'.repeat(3000) })
  logMany(50)
  assert.equal(await logger.flush(), true)
  assert.equal(ingest.stored.size, 100)
  assert.deepEqual(
    drops.map(({ code, entry }) => [code, entry.errorMessage.length]),
    [['too_large', 3000]],
  )
})

test('an entry that crashes the function holds up neither later batches nor its own', async (t) => {
  const ingest = await startFakeIngest(
    t,
    (response, { body }) => body.includes('POISON') && refuse(response, 500),
  )
  const { logger, logMany } = testLogger(t, { url: ingest.url, batchSize: 2, maxInFlight: 1 })
  logMany(1, { errorCode: 'POISON' })
  logMany(59)
  await until(() => logger.stats().delivered === 59)
  assert.equal(logger.stats().pending, 1)
})

test('a rejected entry is reported with its reason, and the rest are delivered', async (t) => {
  const ingest = await startFakeIngest(t)
  const { logger, logMany, drops } = testLogger(t, { url: ingest.url })
  logMany(2)
  logMany(1, { operationType: 'BAD' })
  await logger.flush()
  assert.deepEqual(
    drops.map(({ reason, message, entry }) => [reason, message, entry.operationType]),
    [['rejected', 'no BAD', 'BAD']],
  )
  assert.partialDeepStrictEqual(logger.stats(), { logged: 3, delivered: 2, rejected: 1, bufferBytes: 0 })
})

test('a wrong key or URL ends a flush at once, is named, and loses nothing', async (t) => {
  const elsewhere = await startFakeIngest(t)
  for (const [answer, code] of [
    [(response) => refuse(response, 401), 'bad_key'],
    [(response) => refuse(response, 404), 'bad_url'],
    [(response) => response.end('<html>Sign in</html>'), 'bad_url'],
    [(response) => response.writeHead(307, { location: elsewhere.url }).end(), 'bad_url'],
  ]) {
    const ingest = await startFakeIngest(t, answer)
    const { logger, errors } = testLogger(t, { url: ingest.url })
    logger.log(ENTRY)
    assert.equal(await logger.flush(), false)
    assert.deepEqual(
      errors.map((error) => error.code),
      [code],
    )
    assert.match(logger.stats().lastError, code === 'bad_key' ? /`key`/ : /`url`/)
    ingest.answer = () => false
    assert.equal(await logger.flush(), true)
    assert.equal(ingest.stored.size, 1)
  }
  assert.equal(elsewhere.requests.length, 0)
})

test('options that can never work throw, without repeating a secret', () => {
  const url = 'http://127.0.0.1:9'
  assert.throws(() => createLogger({ url, key: undefined }), /`key`/)
  assert.throws(() => createLogger({ url, key: KEY, batchSize: 5001 }), /`batchSize`.*5000/)
  for (const wrong of [undefined, 'localhost:9', 'postgres://u:hush@127.0.0.1/db']) {
    assert.throws(
      () => createLogger({ url: wrong, key: KEY }),
      ({ message }) => /`url`/.test(message) && !/hush/.test(message),
    )
  }
})

test('a full buffer drops new entries, counted and reported, and close reports what it gives up', async (t) => {
  const url = `http://127.0.0.1:${await closedPort()}`
  const { logger, logMany, drops, errors } = testLogger(t, {
    url,
    maxBufferBytes: 10_000,
    flushTimeoutMs: 1000,
  })
  logMany(1000)
  const { dropped, pending, bufferBytes } = logger.stats()
  assert.ok(pending > 0 && bufferBytes <= 10_001)
  assert.equal(drops.filter((drop) => drop.reason === 'buffer_full').length, dropped)

  const closed = logger.close()
  await until(() => errors.length > 0)
  assert.match(errors[0].message, /ECONNREFUSED/)
  assert.equal(await closed, false)
  assert.partialDeepStrictEqual(drops.at(-1), { reason: 'closed', count: pending })
  logger.log(ENTRY)
  assert.equal(logger.stats().dropped, 1001)
})

test('a callback that throws or logs does not break log()', (t) => {
  const warn = t.mock.method(console, 'error', () => {})
  const onDrop = () => {
    logger.log(ENTRY)
    throw new Error('in the callback')
  }
  const { logger } = testLogger(t, { url: 'http://127.0.0.1:9', maxBufferBytes: 1, onDrop })
  logger.log(ENTRY)
  assert.equal(logger.stats().dropped, 2)
  assert.equal(warn.mock.callCount(), 1)
})

test('a batch that ingest calls malformed is rejected with the reason, and not tried for ever', async (t) => {
  const ingest = await startFakeIngest(t, (response) => refuse(response, 400))
  const { logger, logMany, drops } = testLogger(t, { url: ingest.url })
  logMany(2)
  assert.equal(await logger.flush(), true)
  assert.equal(logger.stats().rejected, 2)
  assert.match(drops[0].message, /refused/)
})

test('closing ends a flush that is still waiting, and a later flush gives the same answer', async (t) => {
  const ingest = await startFakeIngest(t, (response) => refuse(response, 503))
  const { logger, logMany } = testLogger(t, { url: ingest.url })
  logMany(1)
  const waiting = logger.flush({ timeoutMs: 3_600_000 })
  assert.equal(await logger.close({ timeoutMs: 1 }), false)
  assert.deepEqual([await waiting, await logger.flush()], [false, false])
})
