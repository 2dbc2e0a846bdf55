import assert from 'node:assert/strict'
import { createServer } from 'node:http'
import { after, test } from 'node:test'
import { serve } from '../../scripts/demo/loopback.ts'
import { findPython } from '../../scripts/python/environments.ts'
import * as chromium from '../logger/chromium.ts'
import { startFailingSite } from '../logger/failing-site.ts'
import { startFakeIngest } from '../logger/fake-ingest.ts'
import { CASES, servePage } from '../logger/pages.ts'
import { testStack } from '../support/stack.ts'
import { createTenant } from '../support/tenant.ts'
import { program, runPython, storedRows } from './python.ts'

const [oldest, newest] = [await findPython('oldest'), await findPython('newest')]
const site = await serve(createServer(servePage))
after(site.close)

/** The stored type of each entry, by how and what it fetched. */
async function storedTypes(input) {
  const [{ url, secretKey }, { organizationId }] = [await testStack(), await createTenant()]
  await runPython(newest, ['clients.py', url], {
    input,
    env: { KEY: secretKey, ORGANIZATION_ID: organizationId },
  })
  const rows = (await storedRows(organizationId)).filter(({ tags }) => tags.how !== 'stream')
  const keyOf = (row) => [row.tags.how, row.resource_id, row.proxy_used].join(' ')
  return Object.fromEntries(rows.map((row) => [keyOf(row), row.error_type ?? row.status]))
}

function typesFor(ways, cases) {
  const pairs = (how) => cases.map(([url, type, proxy]) => [[how, url, proxy].join(' '), type ?? 'SUCCESS'])
  return Object.fromEntries(ways.flatMap(pairs))
}

const pages = CASES.map(([path, type]) => [`${site.url}/${path}`, type])

test('responses and errors of the HTTP clients get their types', { skip: !newest }, async (t) => {
  const failing = await startFailingSite()
  t.after(failing.stop)
  const closed = `http://127.0.0.1:${failing.closedPort}`
  const failures = [
    [`${failing.url}/hang`, 'TIMEOUT'],
    [`${failing.url}/reset`, 'NETWORK'],
    [closed, 'NETWORK'],
    [failing.url, 'PROXY', closed],
    [failing.tlsUrl, 'PROXY', `http://127.0.0.1:${failing.proxyPort}`],
  ]
  const input = { pages: pages.map(([url]) => url), failures: failures.map(([url, , proxy]) => [url, proxy]) }
  const unread = `${site.url}/cloudflare-200`
  assert.deepEqual(await storedTypes({ ...input, unread }), {
    ...typesFor(['unread'], [[unread, 'CAPTCHA']]),
    ...typesFor(['requests', 'httpx', 'curl_cffi', 'aiohttp'], [...pages, ...failures]),
    ...typesFor(['raised'], pages),
  })
})

test("Playwright's pages and responses get their types", { skip: !newest || chromium.skip }, async () => {
  const some = pages.filter(([url]) => /\/(cloudflare-200|datadome-ban|plain-429|reviews|expired)$/.test(url))
  const waits = some.map(([url, type]) => [url, type ?? 'SELECTOR_NOT_FOUND'])
  const browser = { executable_path: chromium.executablePath, args: chromium.args }
  const urls = some.map(([url]) => url)
  assert.deepEqual(await storedTypes({ pages: urls, waits: urls, browser }), {
    ...typesFor(['goto', 'request', 'page'], some),
    ...typesFor(['wait'], waits),
    ...typesFor(['frozen'], [['']]),
  })
})

test('each form of track counts the items, and passes results and errors on', {
  skip: !oldest,
}, async (t) => {
  const ingest = await startFakeIngest(t)
  const code = `logger = new_logger()
tracked = logger.track(**OPERATION)
Review = dataclasses.make_dataclass("Review", ["text", "rating"])
ITEMS = [{"text": " ", "rating": 0}, Review(None, None)]
@tracked
def plain(): return ITEMS
@tracked
async def awaited(): return ITEMS
@tracked
def generator():
    assert (yield ITEMS[0]) == "sent"
    yield ITEMS[1]
@tracked
async def stream():
    for item in ITEMS: yield item
async def main():
    assert await awaited() is ITEMS and await tracked(lambda: asyncio.sleep(0, ITEMS))() is ITEMS
    assert [item async for item in stream()] == ITEMS
    task = asyncio.ensure_future(tracked(asyncio.sleep)(60))
    await asyncio.sleep(0)
    task.cancel()
    await asyncio.wait([task])
assert plain() is ITEMS and plain.__name__ == "plain"
items = generator()
next(items), items.send("sent"), items.close()
with tracked as entry: entry.items = ITEMS
asyncio.run(main())
with tracked as entry: entry.item_count = 0
with tracked as entry: entry.error_type = "CAPTCHA"
error = KeyError("text")
try:
    with tracked: raise error from OSError("cause")
except KeyError as raised: report(raised is error)`
  assert.equal(await runPython(oldest, program(ingest.url, code)), true)
  const entries = [...ingest.stored.values()]
  assert.ok(entries.every(({ executionTimeMs }) => Number.isInteger(executionTimeMs)))
  assert.deepEqual(
    entries.map((entry) => [
      entry.status,
      entry.itemCount ?? entry.errorType,
      entry.emptyFields ?? entry.errorMessage,
    ]),
    [
      ...Array(6).fill(['SUCCESS', 2, ['text']]),
      ['FAILED', 'INTERRUPTED', 'interrupted by CancelledError'],
      ['SUCCESS', 0, undefined],
      ['FAILED', 'CAPTCHA', undefined],
      ['FAILED', undefined, "KeyError: 'text': OSError: cause"],
    ],
  )
})
