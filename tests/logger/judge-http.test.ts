import assert from 'node:assert/strict'
import { createServer } from 'node:http'
import { delimiter, join } from 'node:path'
import { after, test } from 'node:test'
import axios from 'axios'
import { build } from 'esbuild'
import got from 'got'
import { gotScraping } from 'got-scraping'
import * as undici from 'undici'
import { recognizePage } from '../../supabase/functions/_shared/errors/pages/recognize-page.ts'
import { listen, stop } from './failing-site.ts'
import { startFakeIngest } from './fake-ingest.ts'
import { KEY, run, scratchDir, until } from './loggers.ts'
import { CASES, PAGES, servePage } from './pages.ts'
import { recorder } from './recorder.ts'

const held = []
const server = createServer((request, response) => {
  if (request.url !== '/held') return servePage(request, response)
  response.writeHead(200, { 'content-type': 'text/html' }).flushHeaders()
  held.push(response)
})
const url = `http://127.0.0.1:${await listen(server)}`
after(() => stop(server))

const CLIENTS = {
  fetch,
  "undici's fetch": undici.fetch,
  'fetch that follows no redirect': (url) => fetch(url, { redirect: 'manual' }),
  axios: (url) => axios.get(url, { proxy: false }),
  'axios that never throws': (url) =>
    axios.get(url, { proxy: false, validateStatus: null, responseType: 'arraybuffer' }),
  got: (url) => got(url, { retry: { limit: 0 } }),
  'got-scraping': (url) => gotScraping(url, { retry: { limit: 0 } }),
  'an error whose cause is the response': async (url) => {
    const response = await fetch(url)
    if (!response.ok) throw new Error('no reviews', { cause: response })
    return response
  },
}

for (const [client, get] of Object.entries(CLIENTS)) {
  test(`${client}: walls, login pages and statuses are typed, and real pages succeed`, async (t) => {
    const { entryOf } = await recorder(t)
    for (const [path, type] of CASES) {
      const { status, errorType } = await entryOf(() => get(`${url}/${path}`))
      assert.deepEqual([path, status, errorType], [path, type ? 'FAILED' : 'SUCCESS', type])
    }
  })
}

test('a login page is no failure while logging in, or when it was asked for', async (t) => {
  const { entryOf } = await recorder(t)
  const land = (path, operationType, isLoginAttempt) =>
    entryOf(() => fetch(`${url}/${path}`), { operationType, isLoginAttempt })
  for (const name of ['CHECK_LOGIN', 'AUTHENTICATE', 'REFRESH_SESSION', 'VERIFY_2FA'])
    assert.equal((await land('expired', name)).status, 'SUCCESS', name)
  const declared = await land('expired', 'ENTER_PORTAL', true)
  assert.deepEqual([declared.status, declared.isLoginAttempt], ['SUCCESS', undefined])
  assert.equal((await land('expired', 'GET_LOGIN_HISTORY', false)).errorType, 'AUTH_REQUIRED')
  assert.equal((await land('expired', 'GET_AUTHOR')).errorType, 'AUTH_REQUIRED')
  assert.equal((await land('account/login', 'GET_REVIEWS')).status, 'SUCCESS')
  assert.equal((await land('expired', 'VALIDATE_SESSION')).errorType, 'AUTH_REQUIRED')
  assert.equal((await land('aws-202', 'CHECK_LOGIN')).errorType, 'CAPTCHA')
})

test('the HTML that work returns, or the response that it names as its page, is judged', async (t) => {
  const { entryOf } = await recorder(t)
  const text = await entryOf(async () => (await fetch(`${url}/aws-202`)).text())
  assert.partialDeepStrictEqual(text, { errorType: 'CAPTCHA', errorMessage: 'AWS WAF challenge' })
  const named = await entryOf(async (entry) => {
    entry.page = await got(`${url}/cloudflare-200`)
    return []
  })
  assert.equal(named.errorType, 'CAPTCHA')
  assert.equal(named.page, undefined)
})

test('the caller gets the response unread and whole, however large', async (t) => {
  const { track } = await recorder(t)
  const challenge = await track(() => fetch(`${url}/cloudflare`))
  assert.equal(challenge.bodyUsed, false)
  assert.equal(await challenge.text(), PAGES.cloudflare.body)

  const body = '<p>review</p>'.repeat(1_000_000)
  const huge = await track(async () => {
    const response = await fetch(`${url}/held`)
    held.pop().end(body)
    return response
  })
  assert.ok((await huge.text()) === body)
})

test('a body that has not come holds nobody up, and is still judged', async (t) => {
  const { track, entries, logger } = await recorder(t)
  const response = await track(() => fetch(`${url}/held`))
  assert.equal(logger.stats().logged, 0)
  held.pop().end(PAGES['aws-202'].body)
  assert.equal((await entries())[0].errorType, 'CAPTCHA')
  assert.equal(await response.text(), PAGES['aws-202'].body)
})

test('a body that never ends is logged, and can be cancelled or aborted', async (t) => {
  const { track, entries } = await recorder(t)
  const controller = new AbortController()
  const cancelled = await track(() => fetch(`${url}/held`))
  const abortedLate = await track(() => fetch(`${url}/held`, { signal: controller.signal }))
  const sockets = held.splice(0)
  for (const response of sockets) response.write('<html><p>review</p>')
  assert.deepEqual(
    (await entries()).map((entry) => entry.status),
    ['SUCCESS', 'SUCCESS'],
  )

  await cancelled.body.cancel()
  controller.abort()
  await assert.rejects(abortedLate.text(), /abort|unusable/i)
  await until(() => sockets.every((response) => response.closed))
})

test("aborting an unread response does not crash the machine's own Node", async (t) => {
  const contents = `import { createLogger } from './index.ts'
    const logger = createLogger({ url: '${(await startFakeIngest(t)).url}', key: '${KEY}' })
    const controller = new AbortController()
    await logger.track({}, () => fetch('${url}/held', { signal: controller.signal }))
    await logger.flush()
    controller.abort()`
  const stdin = { contents, resolveDir: join(import.meta.dirname, '../../src/logger') }
  const outfile = join(scratchDir(t), 'scraper.mjs')
  await build({ stdin, outfile, bundle: true, format: 'esm', platform: 'neutral' })
  const folders = process.env.PATH.split(delimiter).filter((folder) => !folder.includes('node_modules'))
  const { code, stderr } = await run('node', [outfile], { PATH: folders.join(delimiter) })
  assert.equal(code, 0, stderr)
})

test('a hostile page takes time in step with its length', { timeout: 60_000 }, () => {
  const pieces = [
    '<',
    '<a ',
    '<script>',
    '<!--',
    '<h1>',
    '<input ',
    '<iframe ',
    'KPSDK',
    'var dd={',
    ' ',
    '/',
    'your ip ',
  ]
  for (const piece of pieces) {
    const text = piece.repeat(2_000_000 / piece.length)
    for (const status of [200, 403]) assert.equal(recognizePage({ status, url: text, body: text }), undefined)
  }
})
