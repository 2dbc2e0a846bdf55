import assert from 'node:assert/strict'
import { after, test } from 'node:test'
import { chromium } from 'playwright-core'
import puppeteer from 'puppeteer-core'
import { Builder, By, until } from 'selenium-webdriver'
import chrome from 'selenium-webdriver/chrome.js'
import { findTool } from '../../scripts/test/system-tools.ts'
import { classifyError } from '../../src/logger/index.ts'
import { executablePath, args as offlineArgs, skip } from './chromium.ts'
import { startFailingSite } from './failing-site.ts'

const driverPath = findTool('chromedriver')

const site = await startFailingSite()
after(site.stop)

// Loopback addresses go direct, and every other request ends at a closed local port.
const args = [...offlineArgs, `--proxy-server=http://127.0.0.1:${site.closedPort}`]
const proxied = 'http://reviews.test/'
const closed = `http://127.0.0.1:${site.closedPort}`
const timeout = 200

async function check(t, cases) {
  for (const [name, fail, type] of cases) {
    await t.test(`${name} is ${type}`, () =>
      assert.rejects(fail, (error) => {
        assert.equal(classifyError(error), type, `${error.name}: ${error.message}`)
        return true
      }),
    )
  }
}

function navigations(open) {
  return [
    ['a refused connection', () => open(closed), 'NETWORK'],
    ['a proxy that is down', () => open(proxied), 'PROXY'],
  ]
}

test('Playwright', { skip }, async (t) => {
  const browser = await chromium.launch({ executablePath, args })
  t.after(() => browser.close())
  const page = await browser.newPage()
  await page.goto(site.url)
  const request = (path, options) =>
    page.request.get(`${site.url}/${path}`, { failOnStatusCode: true, ...options })
  await check(t, [
    ['a click on nothing', () => page.click('.timeout-banner', { timeout }), 'SELECTOR_NOT_FOUND'],
    ['waiting for a selector', () => page.waitForSelector('#captcha', { timeout }), 'SELECTOR_NOT_FOUND'],
    ['a locator by role', () => page.getByRole('button').textContent({ timeout }), 'SELECTOR_NOT_FOUND'],
    ['$eval on nothing', () => page.$eval('.review', (node) => node.id), 'SELECTOR_NOT_FOUND'],
    ['a request answered 429', () => request('429'), 'RATE_LIMIT'],
    ['a request answered 401', () => request('401'), 'AUTH_REQUIRED'],
    ['a request with no reply', () => request('hang', { timeout }), 'TIMEOUT'],
    ['a request that is reset', () => request('reset'), 'NETWORK'],
    ['a page that never loads', () => page.goto(`${site.url}/hang`, { timeout }), 'TIMEOUT'],
    ...navigations(async (url) => (await browser.newPage()).goto(url)),
  ])
})

test('Puppeteer', { skip }, async (t) => {
  const browser = await puppeteer.launch({ executablePath, args })
  t.after(() => browser.close())
  const page = await browser.newPage()
  await page.goto(site.url)
  await check(t, [
    ['a click on nothing', () => page.click('.review'), 'SELECTOR_NOT_FOUND'],
    ['waiting for a selector', () => page.waitForSelector('.review', { timeout }), 'SELECTOR_NOT_FOUND'],
    ['a locator', () => page.locator('.review').setTimeout(timeout).click(), 'SELECTOR_NOT_FOUND'],
    ['$eval on nothing', () => page.$eval('.review', (node) => node.id), 'SELECTOR_NOT_FOUND'],
    ['waiting for a function', () => page.waitForFunction('false', { timeout }), 'TIMEOUT'],
    ...navigations((url) => page.goto(url)),
    ['a page that never loads', () => page.goto(`${site.url}/hang`, { timeout }), 'TIMEOUT'],
  ])
})

test('Selenium', { skip: skip || (!driverPath && 'chromedriver is not installed') }, async (t) => {
  const options = new chrome.Options().setChromeBinaryPath(executablePath).addArguments('--headless', ...args)
  const service = new chrome.ServiceBuilder(driverPath).setLoopback(true)
  const driver = await new Builder()
    .forBrowser('chrome')
    .setChromeOptions(options)
    .setChromeService(service)
    .build()
  t.after(() => driver.quit())
  await driver.get(site.url)
  const heading = await driver.findElement(By.css('h1'))
  const loadNever = async () => {
    await driver.manage().setTimeouts({ pageLoad: timeout })
    await driver.get(`${site.url}/hang`)
  }
  await check(t, [
    ['finding nothing', () => driver.findElement(By.css('.review')), 'SELECTOR_NOT_FOUND'],
    [
      'waiting for an element',
      () => driver.wait(until.elementLocated(By.id('x')), timeout),
      'SELECTOR_NOT_FOUND',
    ],
    ['waiting for a title', () => driver.wait(until.titleIs('x'), timeout), 'TIMEOUT'],
    [
      'a stale element',
      () => driver.get(`${site.url}/next`).then(() => heading.click()),
      'SELECTOR_NOT_FOUND',
    ],
    ...navigations((url) => driver.get(url)),
    ['a page that never loads', loadNever, 'TIMEOUT'],
  ])
})
