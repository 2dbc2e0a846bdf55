import assert from 'node:assert/strict'
import { test } from 'node:test'
import { startMockProxy } from '../../scripts/demo/mock-proxy.ts'
import { findPython } from '../../scripts/python/environments.ts'
import { closedPort } from '../logger/failing-site.ts'
import { refuse, startFakeIngest } from '../logger/fake-ingest.ts'
import { program, runPython } from './python.ts'

const python = await findPython('oldest')
const skip = !python
const run = (ingest, code, options) => runPython(python, program(ingest.url, code), options)
const logAndClose = (count, options = '') => `
logger = new_logger(${options})
log(logger, ${count})
report([logger.close(), logger.stats()])`

test('a failed batch is sent again unchanged, after Retry-After', { skip }, async (t) => {
  const ingest = await startFakeIngest(t, (response, _, number) => {
    if (number === 1) return refuse(response, 429, { 'retry-after': '1' })
    return number === 2 && response.destroy()
  })
  const [isDone, stats] = await run(ingest, logAndClose(20, 'gzip=True'))
  const [first, second, third] = ingest.requests
  assert.deepEqual([isDone, stats.delivered, stats.failed_requests, stats.pending], [true, 20, 2, 0])
  assert.ok(second.at - first.at >= 1000)
  assert.equal(third.body, first.body)
})

test('a 413 halves the batch, the size is remembered, and a lone entry is rejected', { skip }, async (t) => {
  const ingest = await startFakeIngest(t, (response, { body }) => body.length > 3000 && refuse(response, 413))
  const [drops, stats] = await run(
    ingest,
    `drops = []
logger = new_logger(batch_size=64, on_drop=drops.append)
log(logger, 640)
log(logger, 1, error_message="x" * 3500)
logger.close()
report([drops, logger.stats()])`,
  )
  assert.deepEqual([stats.delivered, ingest.stored.size, drops[0].code], [640, 640, 'too_large'])
  assert.ok(ingest.requests.filter(({ body }) => body.length > 3000).length < 8)
})

test('a batch that crashes the function lets the others pass', { skip }, async (t) => {
  const ingest = await startFakeIngest(t, (reply, { body }) => body.includes('poison') && refuse(reply, 546))
  const code = `logger = new_logger(batch_size=2)
log(logger, 2, user_agent="poison")
log(logger, 6)
while logger.stats().delivered < 6: time.sleep(0.01)
report(logger.close(0))`
  assert.deepEqual([await run(ingest, code), ingest.stored.size], [false, 6])
})

test('a wrong key or a redirect ends a flush and keeps the entries', { skip }, async (t) => {
  for (const [status, expected] of [
    [401, 'bad_key'],
    [307, 'bad_url'],
  ]) {
    const ingest = await startFakeIngest(
      t,
      (reply, _, n) => n === 1 && refuse(reply, status, { location: '/x' }),
    )
    const code = `errors = []
logger = new_logger(on_error=errors.append)
log(logger, 3)
report([logger.flush(), errors[0].code, logger.flush()])`
    assert.deepEqual([await run(ingest, code), ingest.stored.size], [[false, expected, true], 3])
  }
})

test('while the server hangs, log() goes on and a full buffer drops the new entries', { skip }, async (t) => {
  const ingest = await startFakeIngest(t, () => true)
  const [isDone, held, closed] = await run(
    ingest,
    `logger = new_logger(batch_size=10, max_buffer_bytes=20_000, request_timeout=3600, on_drop=lambda _: log(logger, 1))
log(logger, 1000)
held = logger.stats()
report([logger.close(0.1), held, logger.stats()])`,
  )
  assert.ok(!isDone && held.buffer_bytes <= 20_000 && held.pending > 100 && held.dropped > 800)
  assert.deepEqual([closed.pending, closed.dropped], [0, closed.logged])
})

test('nothing that is logged raises, and odd values are stored readably', { skip }, async (t) => {
  const ingest = await startFakeIngest(t)
  const stats = await run(
    ingest,
    `import collections, datetime, enum, http.cookies, uuid
class Hostile:
    def __str__(self): raise RuntimeError()
class Status(str, enum.Enum):
    FAILED = "FAILED"
loop = []
loop.append(loop)
Login = collections.namedtuple("Login", "user password")
logger = new_logger()
for bad in (None, 5, "text", [1], {"a": 1}.keys()): logger.log(bad)
logger.log({"operationType": "GET_REVIEWS"}, account_id=uuid.UUID(int=1), status=Status.FAILED, user_agent=Hostile(),
    resource_id=2**63 + 1, error_message=ValueError("token=hush \\ud83d"), execution_time_ms=float("nan"),
    created_at=datetime.datetime(2026, 1, 2, tzinfo=datetime.timezone.utc), id=uuid.UUID(int=2),
    proxy_used={"https": "http://u:hush@gate.test:80"},
    request_payload={1: loop, b"Cookie": "hush", "a": Hostile(), "b": Login("kim", "hush"), "c": b"abc", "d": 2**70,
        "jar": http.cookies.SimpleCookie("a=hush"), "proxies": {"http": "gate.test:80 u hush"}})
logger.close()
report(logger.stats())`,
  )
  assert.deepEqual([stats.dropped, stats.delivered], [5, 1])
  assert.deepEqual(ingest.requests[0].entries[0], {
    id: '00000000-0000-0000-0000-000000000002',
    accountId: '00000000-0000-0000-0000-000000000001',
    createdAt: '2026-01-02T00:00:00+00:00',
    operationType: 'GET_REVIEWS',
    status: 'FAILED',
    resourceId: '9223372036854775809',
    errorMessage: 'ValueError: token=[REDACTED] \ufffd',
    executionTimeMs: null,
    proxyUsed: 'http://gate.test:80',
    requestPayload: {
      1: ['[circular]'],
      Cookie: '[REDACTED]',
      a: '[unreadable]',
      b: { user: 'kim', password: '[REDACTED]' },
      c: '[3 bytes]',
      d: '1180591620717411303424',
      jar: '[REDACTED]',
      proxies: { http: 'gate.test:80' },
    },
  })
})

test('threads and a signal handler share a logger', { skip }, async (t) => {
  const ingest = await startFakeIngest(t)
  const stats = await run(
    ingest,
    `logger = new_logger(batch_size=500)
signal.signal(signal.SIGALRM, lambda *_: log(logger, 1))
signal.setitimer(signal.ITIMER_REAL, 0.001, 0.001)
threads = [threading.Thread(target=log, args=(logger, 3000)) for _ in range(3)]
for thread in threads: thread.start()
log(logger, 3000)
for thread in threads: thread.join()
signal.setitimer(signal.ITIMER_REAL, 0)
logger.close()
report(logger.stats())`,
  )
  assert.ok(stats.logged > 12_000)
  assert.deepEqual([stats.delivered, ingest.stored.size], [stats.logged, stats.logged])
})

test("the scraper's proxy variables are ignored, and the `proxy` option is used", { skip }, async (t) => {
  const ingest = await startFakeIngest(t)
  const dead = `http://127.0.0.1:${await closedPort()}`
  await run(ingest, logAndClose(1), { env: { http_proxy: dead, HTTP_PROXY: dead } })
  const proxy = await startMockProxy(ingest.url)
  t.after(proxy.close)
  await run(ingest, logAndClose(1, `proxy="${proxy.url.replace('//', '//u:p@')}"`))
  const logins = ingest.requests.map(({ headers }) => headers['proxy-authorization'])
  assert.deepEqual(logins, [undefined, 'Basic dTpw'])
})

test('entries go with no flush, and a busy logger makes a call every 10 seconds', { skip }, async (t) => {
  const ingest = await startFakeIngest(t)
  const waits = await run(
    ingest,
    `from reviewops.delivery.timing import Pace
logger = new_logger()
log(logger, 5)
while not logger.stats().delivered: time.sleep(0.01)
pace, times = Pace(None), [0]
for _ in range(1000): times.append(pace.next_due(times[-1]))
report([times[1], times[2], times[-1], pace.next_due(99_000) - 99_000])`,
  )
  assert.deepEqual([ingest.requests.length, ...waits], [1, 1, 2, 9981, 1])
})

test('an option that can never work is refused without repeating it', { skip }, async () => {
  const messages = await run(
    { url: '' },
    `messages = []
good = {"url": "http://127.0.0.1:1", "key": "k"}
for bad in ({"url": None}, {"url": "postgres://u:hush@localhost/x"}, {"key": ""}, {"organization_id": "hush"}, {"tags": {"a b": 1}}, {"batch_size": 0}):
    try: Logger(**{**good, **bad})
    except ValueError as error: messages.append(str(error))
report(messages)`,
  )
  const named = messages.map((message) => /`(\w+)`/.exec(message)[1])
  assert.deepEqual(named, ['url', 'url', 'key', 'organization_id', 'tags', 'batch_size'])
  assert.doesNotMatch(messages.join(), /hush/)
})
