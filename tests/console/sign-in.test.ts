import assert from 'node:assert/strict'
import { readFileSync } from 'node:fs'
import { test } from 'node:test'
import { logFile } from '../../scripts/stack/state.ts'
import { testStack } from '../support/stack.ts'
import { createTenant } from '../support/tenant.ts'
import { button, heading, inBrowser, openConsole } from './browser.ts'

test('a magic link signs in, and returns to the page that was asked for', inBrowser, async (t) => {
  const [{ owner }, page, stack] = await Promise.all([
    createTenant(),
    openConsole(t, '#/proxies?range=7d'),
    testStack(),
  ])
  await button(page, 'Email me a link').click()
  await page.getByLabel('Email', { exact: true }).fill(owner.email)
  await button(page, 'Send the link').click()
  await heading(page, 'Check your email').waitFor()

  // The local stack writes its mail to its log.
  const mail = readFileSync(logFile(stack.dir, 'supervisor'), 'utf8').split(`To: ${owner.email}`)[1]
  await page.goto(mail.match(/http\S+/)[0])
  await page.getByText('Last 7 days, best first').waitFor()
  assert.equal(page.url(), `${stack.url}/console/#/proxies?range=7d`)
})

test('an expired link is explained', inBrowser, async (t) => {
  const page = await openConsole(t, '#error=access_denied&error_code=otp_expired&error_description=Expired')
  await page.getByText('That link has expired').waitFor()
})

// Local Auth has no providers, so its settings are stood in for, and the test ends at the hand-over.
test('a provider that the project has turned on gets a button', inBrowser, async (t) => {
  const page = await openConsole(t)
  await page.route('**/auth/v1/settings', (route) =>
    route.fulfill({ json: { external: { email: true, github: true, google: false } } }),
  )
  await page.route('**/auth/v1/authorize?*', (route) => route.fulfill({ body: '' }))
  await page.reload()
  const address = page.url()
  await page
    .getByRole('button', { name: /^Continue with/ })
    .getByText('GitHub')
    .click()
  await page.waitForURL(/authorize/)
  const { searchParams } = new URL(page.url())
  assert.equal(searchParams.get('provider'), 'github')
  assert.equal(searchParams.get('redirect_to'), address)
  assert.equal(searchParams.get('code_challenge_method'), 's256')
})
