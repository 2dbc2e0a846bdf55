import assert from 'node:assert/strict'
import { after } from 'node:test'
import axe from 'axe-core'
import { chromium } from 'playwright-core'
import { buildConsole } from '../../scripts/console/build.ts'
import { isDockerStack } from '../../scripts/test/docker-stack.ts'
import { findTool } from '../../scripts/test/system-tools.ts'
import { testStack } from '../support/stack.ts'

const PATIENCE_MS = 60_000
const executablePath = findTool('chromium')

/** Only the stack without Docker serves the console. */
export const inBrowser = { skip: !executablePath || isDockerStack }

export const PHONE = { viewport: { width: 360, height: 740 }, hasTouch: true, isMobile: true }

let launched: ReturnType<typeof launch> | undefined

async function launch() {
  const { url, publishableKey } = await testStack()
  const args = ['--disable-gpu', '--disable-quic', '--disable-background-networking']
  const [browser] = await Promise.all([
    chromium.launch({ executablePath, args }),
    buildConsole({ publishableKey }),
  ])
  return { browser, address: `${url}/console/` }
}

after(async () => (await launched)?.browser.close())

/** The console in a new browser profile. The test fails if the page throws or breaks its security policy. */
export async function openConsole(t, hash = '', options = {}) {
  launched ??= launch()
  const { browser, address } = await launched
  const context = await browser.newContext({
    baseURL: address,
    viewport: { width: 1360, height: 900 },
    reducedMotion: 'reduce',
    ...options,
  })
  context.setDefaultTimeout(PATIENCE_MS)
  const page = await context.newPage()
  const faults = []
  page.on('pageerror', (error) => faults.push(error.message))
  page.on(
    'console',
    (message) => /Content Security Policy/.test(message.text()) && faults.push(message.text()),
  )
  t.after(async () => {
    await context.close()
    assert.deepEqual(faults, [])
  })
  await page.goto(address + hash)
  return page
}

export function button(within, name) {
  return within.getByRole('button', { name, exact: true })
}

export function heading(page, name) {
  return page.getByRole('heading', { name, exact: true, level: 1 })
}

export function panel(page, name) {
  return page.getByRole('region', { name })
}

export async function signIn(page, { email, password }) {
  await page.getByLabel('Email', { exact: true }).fill(email)
  await page.getByLabel('Password', { exact: true }).fill(password)
  await page.keyboard.press('Enter')
}

/** Goes to a page without reloading, and waits until all of it has loaded. */
export async function visit(page, hash, title) {
  await page.evaluate((target) => location.assign(target), hash)
  await heading(page, title).waitFor()
  await page.waitForFunction(() => !document.querySelector('[aria-busy=true]'))
}

/** Waits until a table has this many rows, and gives the text of their cells. */
export async function rowsOf(page, name, count) {
  const selector = `table[aria-label="${name}"] tbody tr`
  await page.waitForFunction(
    ([rows, wanted]) => document.querySelectorAll(rows).length === wanted,
    [selector, count],
  )
  return page
    .locator(selector)
    .evaluateAll((rows) => rows.map((row) => [...row.cells].map((cell) => cell.textContent)))
}

/** axe finds nothing, against WCAG 2.2 AA and its best practices, and nothing spills off the screen. */
export async function assertAccessible(page) {
  if (!(await page.evaluate(() => 'axe' in window))) await page.evaluate(axe.source)
  const violations = await page.evaluate(async () => {
    const ending = document.getAnimations().filter((one) => one.effect.getTiming().iterations === 1)
    await Promise.allSettled(ending.map((animation) => animation.finished))
    const results = await window.axe.run({
      resultTypes: ['violations'],
      rules: { 'target-size': { enabled: true } },
    })
    return results.violations.flatMap(({ id, nodes }) =>
      nodes.slice(0, 3).map((node) => `${id}: ${node.html.slice(0, 200)} ${node.failureSummary}`),
    )
  })
  assert.deepEqual(violations, [], `${page.url()}\n${violations.join('\n')}`)
  const width = await page.evaluate(() => document.documentElement.scrollWidth)
  assert.ok(width <= page.viewportSize().width, `${page.url()} is ${width}px wide`)
}
