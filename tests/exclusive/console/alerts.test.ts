import assert from 'node:assert/strict'
import { test } from 'node:test'
import {
  assertAccessible,
  button,
  inBrowser,
  openConsole,
  panel,
  signIn,
  visit,
} from '../../console/browser.ts'
import { createTenant, ingest, request } from '../../support/tenant.ts'

test('an alert appears and resolves without a reload', inBrowser, async (t) => {
  const [{ owner, entry }, page] = await Promise.all([createTenant(), openConsole(t)])
  async function logIn(times, status) {
    await ingest(Array.from({ length: times }, () => entry({ operationType: 'CHECK_LOGIN', status })))
    await request('maintenance', { method: 'POST', body: JSON.stringify({ jobs: ['alerts'] }) })
  }

  const subscribed = page.waitForResponse((response) => response.url().includes('/api/events'))
  await signIn(page, owner)
  await subscribed
  await panel(page, 'Open alerts').getByText('No open alerts').waitFor()
  await logIn(5, 'FAILED')
  await panel(page, 'Open alerts').getByText('5 times in a row').waitFor()
  await panel(page, 'Right now').getByText('1 problem needs attention').waitFor()
  await panel(page, 'Right now').getByRole('listitem').filter({ hasText: 'Failing1' }).waitFor()
  assert.equal(
    await page.getByRole('navigation').getByRole('link', { name: 'Alerts' }).textContent(),
    'Alerts1',
  )

  await visit(page, '#/alerts', 'Alerts')
  await assertAccessible(page)
  await button(page, 'Mute').click()
  await page.getByRole('menuitem', { name: 'For a day' }).click()
  await page.getByText('muted until').waitFor()
  assert.equal(
    await page.getByRole('navigation').getByRole('link', { name: 'Alerts' }).textContent(),
    'Alerts',
  )
  await button(page, 'Unmute').click()
  await button(page, 'Mute').waitFor()

  await logIn(1, 'SUCCESS')
  await panel(page, 'Resolved').getByRole('link', { name: 'Consecutive login failures' }).click()
  await panel(page, 'Last ten logins').waitFor()
  await panel(page, 'Runs against its usual').getByText('Failures:').waitFor()
  await assertAccessible(page)

  await button(page, 'Pause').click()
  await page.getByRole('menuitem', { name: 'For good' }).click()
  await panel(page, 'What to do').getByText('It is paused for good').waitFor()
  await button(page, 'Resume').click()
  await button(page, 'Pause').waitFor()
})
