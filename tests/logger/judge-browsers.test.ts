import assert from 'node:assert/strict'
import { createServer } from 'node:http'
import { after, test } from 'node:test'
import { chromium } from 'playwright-core'
import puppeteer from 'puppeteer-core'
import { args, executablePath, skip } from './chromium.ts'
import { closedPort, listen, stop } from './failing-site.ts'
import { CASES, servePage } from './pages.ts'
import { recorder } from './recorder.ts'

const server = createServer((request, response) => {
  if (request.url !== '/endless') return servePage(request, response)
  response.writeHead(200, { 'content-type': 'text/html' }).write('<p>review</p>'.repeat(200))
})
const url = `http://127.0.0.1:${await listen(server)}`
after(() => stop(server))

const SOME = ['cloudflare', 'aws-202', 'expired', 'datadome-json', 'plain-429', 'captcha-in-form']
const someCases = CASES.filter(([path]) => SOME.includes(path))

async function check(entryOf, cases, get) {
  for (const [path, type] of cases) {
    const { status, errorType } = await entryOf(() => get(`${url}/${path}`))
    assert.deepEqual([path, status, errorType], [path, type ? 'FAILED' : 'SUCCESS', type])
  }
}

async function checkPage(t, page, entryOf) {
  await t.test('a returned page is judged', () =>
    check(entryOf, someCases, async (url) => {
      await page.goto(url)
      return page
    }),
  )
  await t.test('a wait for a selector takes the type of the page that is given', async () => {
    const wait = async (path) => {
      await page.goto(`${url}/${path}`)
      await page.waitForSelector('.feedback', { timeout: 50 })
    }
    const onChallenge = await entryOf(() => wait('cloudflare-200'), { page })
    assert.equal(onChallenge.errorType, 'CAPTCHA')
    assert.match(onChallenge.errorMessage, /^Cloudflare challenge: .*\.feedback/s)
    const onLogin = await entryOf((entry) => {
      entry.page = page
      return wait('expired')
    })
    assert.equal(onLogin.errorType, 'AUTH_REQUIRED')
    assert.equal((await entryOf(() => wait('reviews'), { page })).errorType, 'SELECTOR_NOT_FOUND')
    assert.equal((await entryOf(() => wait('cloudflare-200'))).errorType, 'SELECTOR_NOT_FOUND')
  })
  await t.test('a failed navigation is not blamed on the page before', async () => {
    const closed = `http://127.0.0.1:${await closedPort()}`
    assert.equal((await entryOf(() => page.goto(closed), { page })).errorType, 'NETWORK')
  })
}

test('Playwright', { skip }, async (t) => {
  const browser = await chromium.launch({ executablePath, args })
  t.after(() => browser.close())
  const page = await browser.newPage()
  const { entryOf } = await recorder(t)

  await t.test('page.goto', () => check(entryOf, someCases, (url) => page.goto(url)))
  await t.test('page.request', () => check(entryOf, CASES, (url) => page.request.get(url)))
  await checkPage(t, page, entryOf)
  await t.test('an endless page and a closed one hold nobody up', async () => {
    const other = await browser.newPage()
    const endless = await entryOf(() => other.goto(`${url}/endless`, { waitUntil: 'commit' }))
    assert.equal(endless.status, 'SUCCESS')
    assert.equal((await entryOf(() => other.close(), { page: other })).status, 'SUCCESS')
  })
})

test('Puppeteer', { skip }, async (t) => {
  const browser = await puppeteer.launch({ executablePath, args })
  t.after(() => browser.close())
  const page = await browser.newPage()
  const { entryOf } = await recorder(t)

  await t.test('page.goto', () => check(entryOf, someCases, (url) => page.goto(url)))
  await checkPage(t, page, entryOf)
})
