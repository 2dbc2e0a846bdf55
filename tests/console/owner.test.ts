import assert from 'node:assert/strict'
import { readFile } from 'node:fs/promises'
import { test } from 'node:test'
import { parse } from 'csv-parse/sync'
import { ingest } from '../support/tenant.ts'
import {
  assertAccessible,
  button,
  heading,
  inBrowser,
  openConsole,
  panel,
  rowsOf,
  signIn,
  visit,
} from './browser.ts'
import { BAD_PROXY, createShop, MARKUP } from './shop.ts'

async function assertShownAsText(page, within) {
  await within.getByText(MARKUP).first().waitFor()
  assert.equal(await page.locator('#planted, img[src=x]').count(), 0)
}

test('a shop owner', inBrowser, async (t) => {
  const [shop, page] = await Promise.all([createShop(), openConsole(t, '', { timezoneId: 'Asia/Seoul' })])
  await signIn(page, shop.owner)

  await t.test('sees their own figures, and the change from the day before', async () => {
    await visit(page, '#/', 'Overview')
    const totals = await panel(page, 'Totals').textContent()
    assert.match(totals, /Success rate78\.1%21\.9 pts from 100%/)
    assert.match(totals, /Operations210110\.0% from 100/)
    assert.deepEqual((await rowsOf(page, 'Errors', 2))[0], ['Proxy', 'Get reviews', '87.0%', '30', '40'])
    assert.deepEqual((await rowsOf(page, 'Operations', 2))[0].slice(0, 5), [
      'Get reviews',
      '80.0%',
      '94.1%',
      '40',
      '200',
    ])
    assert.match(await panel(page, 'Accounts by grade').textContent(), /Criticalunder 501/)
    await assertAccessible(page)
  })

  await t.test('sees the final success rate, the yield and the empty fields', async () => {
    assert.match(await panel(page, 'Totals').textContent(), /Final success rate91\.1%.*Items per run8\.8/)
    assert.deepEqual(await rowsOf(page, 'Yield', 1), [['Get reviews', '160', '1,400', '8.8', '20']])
    assert.deepEqual(await rowsOf(page, 'Empty fields', 1), [['rating', 'Get reviews', '20']])
  })

  await t.test('narrows the overview to a tag, and takes it off again', async () => {
    const box = page.getByLabel('Filter by tag')
    await box.fill('country')
    await box.press('Enter')
    await page.getByText('Write it as').waitFor()
    await box.fill('country=kr')
    await box.press('Enter')
    await page.getByText('No empty fields').waitFor()
    await panel(page, 'Yield').getByText('7.5').waitFor()
    assert.deepEqual(await rowsOf(page, 'Yield', 1), [['Get reviews', '80', '600', '7.5', '20']])
    await button(page, 'Remove the filter country: kr').click()
    await rowsOf(page, 'Empty fields', 1)
  })

  await t.test('goes from a finding to its failures', async () => {
    const finding = panel(page, 'Why it is failing').getByRole('listitem').filter({ hasText: BAD_PROXY })
    assert.match(await finding.textContent(), /40 of 40 failed/)
    await assertShownAsText(page, finding)
    await finding.getByRole('link').click()
    await rowsOf(page, 'Log entries', 40)
    assert.equal(await page.getByLabel('Proxy', { exact: true }).inputValue(), BAD_PROXY)
    await assertShownAsText(page, page.getByRole('table'))
  })

  await t.test('exports what the filters match', async () => {
    await button(page, 'Export').click()
    const [download] = await Promise.all([
      page.waitForEvent('download'),
      page.getByRole('menuitem', { name: 'CSV' }).click(),
    ])
    const rows = parse(await readFile(await download.path()), { columns: true, bom: true })
    assert.match(download.suggestedFilename(), /^logs-.*\.csv$/)
    assert.equal(rows.length, 40)
    assert.ok(rows.every((row) => Object.values(row).includes(BAD_PROXY)))
  })

  await t.test('pages through the logs, and keeps filters over a reload and the back button', async () => {
    await visit(page, '#/logs', 'Logs')
    await rowsOf(page, 'Log entries', 50)
    await button(page, 'Show more').click()
    const times = (await rowsOf(page, 'Log entries', 100)).map((row) => row[0] + row[1])
    assert.equal(new Set(times).size, 100)

    await page.getByLabel('Operation', { exact: true }).selectOption('Check login')
    await page.getByLabel('Status').selectOption('Failed')
    await page.reload()
    await rowsOf(page, 'Log entries', 6)
    assert.equal(new URL(page.url()).hash, '#/logs?operationType=CHECK_LOGIN&status=FAILED')
    await page.goBack()
    await rowsOf(page, 'Log entries', 10)
    await assertAccessible(page)
  })

  await t.test("opens an entry's detail and screenshot, which have a link of their own", async () => {
    await page.getByRole('table').getByRole('link').first().click()
    await page.reload()
    const detail = page.getByRole('dialog', { name: 'Log entry' })
    await assertShownAsText(page, detail)
    await detail.getByRole('link', { name: 'locked-out' }).waitFor()
    const picture = detail.getByAltText('The page when the operation failed')
    assert.equal(await picture.evaluate((image) => image.decode().then(() => image.naturalWidth)), 720)
    await assertAccessible(page)
  })

  await t.test('searches messages, and filters by a tag of an entry', async () => {
    await visit(page, '#/logs', 'Logs')
    await page.getByLabel('Search errors').fill('TUNNEL 10')
    await rowsOf(page, 'Log entries', 3)
    await page.getByRole('table').getByRole('link').first().click()
    const detail = page.getByRole('dialog', { name: 'Log entry' })
    await detail.getByText('not a final failure').waitFor()
    await assertShownAsText(page, detail.locator('.tag-list'))
    await assertAccessible(page)
    await detail.getByRole('link', { name: 'country: de' }).click()
    await rowsOf(page, 'Log entries', 2)
    assert.equal(new URL(page.url()).hash, '#/logs?q=TUNNEL+10&tag.country=de')
  })

  await t.test("sees what an account's last runs brought back", async () => {
    await visit(
      page,
      `#/accounts/${shop.accountId}`,
      (await shop.ops.accounts.get(shop.accountId)).externalId,
    )
    assert.deepEqual(await rowsOf(page, 'Yield', 1), [['Get reviews', '100', '870', '8.7', '13']])
  })

  await t.test('finds the worst account first, and what to do about it', async () => {
    await visit(page, '#/accounts', 'Accounts')
    const [worst] = await rowsOf(page, 'Accounts', 2)
    assert.match(worst.join('|'), /^locked-out.*Needs a refresh.*\|Critical\|40\.00\|6\|/)
    await assertAccessible(page)

    await page.getByRole('link', { name: 'locked-out' }).click()
    await heading(page, 'locked-out').waitFor()
    assert.match(
      await panel(page, 'What to do').textContent(),
      /6 logins in a row failed.*password.*Refresh the session/,
    )
    const logins = panel(page, 'Last ten logins').getByRole('img')
    assert.deepEqual(await logins.evaluateAll((all) => all.map((one) => one.ariaLabel)), [
      ...Array(4).fill('Succeeded'),
      ...Array(6).fill('Failed'),
    ])
    await assertShownAsText(page, panel(page, 'Errors'))
    await assertAccessible(page)
  })

  await t.test('compares proxies, best first', async () => {
    await visit(page, '#/proxies', 'Proxies')
    const rows = await rowsOf(page, 'Proxies', 6)
    assert.deepEqual(
      rows.map((row) => row[1]),
      ['100%', '100%', '100%', '100%', '40.0%', '0%'],
    )
    assert.deepEqual(
      rows.slice(4).map((row) => row[0]),
      ['No proxy', BAD_PROXY],
    )
    await assertAccessible(page)
  })

  await t.test('replies to a review, and withdraws the reply', async () => {
    await visit(page, '#/reviews', 'Reviews')
    const review = page.getByRole('article', { name: 'crumb' })
    await assertShownAsText(page, review)
    await button(review, 'Reply').click()
    await page.getByLabel('Your reply').fill('   ')
    await button(review, 'Send reply').click()
    await review.getByRole('alert').getByText('must not be empty').waitFor()
    await assertAccessible(page)

    await page.getByLabel('Your reply').fill(`Sorry! ${MARKUP}`)
    await button(review, 'Send reply').click()
    await review.getByText('Reply queued').waitFor()
    await assertShownAsText(page, review.locator('blockquote'))
    assert.equal((await shop.ops.reviews.get(shop.reviews[0].id)).reply.content, `Sorry! ${MARKUP}`)

    await button(review, 'Withdraw').click()
    await button(page.getByRole('dialog'), 'Withdraw').click()
    await review.getByText('Unanswered').waitFor()
  })

  await t.test('searches reviews in any language, and is told when none match', async () => {
    await page.getByLabel('Search reviews').fill('맛있')
    await page.getByRole('article', { name: 'crumb' }).waitFor({ state: 'detached' })
    await page.getByRole('article', { name: 'loaf' }).getByText('감사합니다').waitFor()
    await page.getByLabel('Search reviews').fill('100%25 & more?')
    await page.getByText('No reviews match').waitFor()
    await button(page, 'Clear filters').click()
    await page.getByRole('article', { name: 'crumb' }).waitFor()
    assert.equal(await page.getByLabel('Search reviews').inputValue(), '')
  })

  await t.test('zooms in by dragging across a chart', async () => {
    await visit(page, '#/', 'Overview')
    const chart = page.getByRole('application', { name: 'Success rate over time' })
    await chart.hover({ position: { x: 200, y: 80 } })
    await page.locator('.chart-tip').waitFor()
    await page.mouse.down()
    await chart.hover({ position: { x: 300, y: 80 } })
    await page.locator('.recharts-reference-area').waitFor()
    await page.mouse.up()
    await page.waitForURL(/from=/)
    const { from, to } = Object.fromEntries(new URLSearchParams(page.url().split('?')[1]))
    const hours = (Date.parse(to) - Date.parse(from)) / 3_600_000
    assert.ok(hours > 3 && hours < 8, `${hours} hours`)
  })

  await t.test('types a range, on their own clock', async () => {
    await button(page, 'Choose a range').click()
    await page.getByLabel('From').fill('2026-01-10T09:00')
    await page.getByRole('dialog').getByLabel('To').fill('2026-01-10T08:00')
    await button(page, 'Apply').click()
    await page.getByRole('alert').getByText('The start must come before the end').waitFor()
    await page.getByRole('dialog').getByLabel('To').fill('2026-01-10T10:00')
    await button(page, 'Apply').click()
    await page.getByText('No operations in this range').waitFor()
    assert.match(decodeURIComponent(page.url()), /from=2026-01-10T00:00:00.000Z&to=2026-01-10T01:00:00.000Z/)
  })

  await t.test('watches entries arrive', async () => {
    await visit(page, '#/logs?operationType=GET_STORES', 'Logs')
    await button(page, 'Live tail').click()
    await page.getByText('Waiting for entries').waitFor()
    await ingest([shop.entry({ operationType: 'GET_STORES' }), shop.entry()])
    assert.equal((await rowsOf(page, 'Log entries', 1))[0][1], 'Get stores')
  })

  await t.test('is told what is wrong with a link', async () => {
    await visit(page, '#/logs?from=yesterday', 'Logs')
    await page.getByRole('alert').getByText('from: must be a real date').waitFor()
    await visit(page, '#/nowhere', 'Not found')
  })

  await t.test('is told of a lost connection, and recovers with it', async () => {
    await page.context().setOffline(true)
    await visit(page, '#/accounts?grade=CRITICAL', 'Accounts')
    await page.getByRole('alert').getByText('Check your connection').waitFor()
    await assertAccessible(page)
    await page.context().setOffline(false)
    await rowsOf(page, 'Accounts', 1)
  })
})
