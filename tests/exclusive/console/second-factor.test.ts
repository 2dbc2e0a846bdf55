import assert from 'node:assert/strict'
import { test } from 'node:test'
import { createReviewOps } from '../../../src/client/index.ts'
import { assertAccessible, button, heading, inBrowser, openConsole, signIn } from '../../console/browser.ts'
import { signUp } from '../../support/people.ts'
import { secretClient, sql, testStack } from '../../support/stack.ts'

const CODE = '123456'
const QR_CODE = '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 1 1"><rect width="1" height="1"/></svg>'

/** Local Auth has no MFA, so its factor routes are stood in for. The aal2 token and what it unlocks are real. */
async function standInForFactors(page, person) {
  const stack = await testStack()
  const factor = { id: crypto.randomUUID(), factor_type: 'totp', status: 'unverified' }
  const factors = []
  let session = {}

  await page.route('**/auth/v1/token?*', async (route) => {
    session = await (await route.fetch()).json()
    await route.fulfill({ json: { ...session, user: { ...session.user, factors } } })
  })
  await page.route('**/auth/v1/factors', (route) => {
    factors.push(factor)
    return route.fulfill({
      json: { id: factor.id, type: 'totp', totp: { qr_code: QR_CODE, secret: 'JBSWY3DPEHPK3PXP' } },
    })
  })
  await page.route(`**/factors/${factor.id}/challenge`, (route) =>
    route.fulfill({ json: { id: crypto.randomUUID() } }),
  )
  await page.route(`**/factors/${factor.id}/verify`, (route) => {
    if (route.request().postDataJSON().code !== CODE)
      return route.fulfill({ status: 422, json: { msg: 'Invalid TOTP code entered' } })
    factor.status = 'verified'
    const token = stack.signToken({ sub: person.userId, aal: 'aal2' })
    return route.fulfill({ json: { ...session, access_token: token, user: { ...session.user, factors } } })
  })
}

function requireMfa(value) {
  return sql("update private.settings set value = $1 where name = 'staff_requires_mfa'", [String(value)])
}

test('staff enrol a second factor, and are asked for its code from then on', inBrowser, async (t) => {
  const [staff, page] = await Promise.all([signUp(), openConsole(t, '#/team')])
  await createReviewOps(secretClient()).staff.add({ email: staff.email, role: 'support' })
  await standInForFactors(page, staff)
  await requireMfa(true)
  t.after(() => requireMfa(false))
  const enter = async (code) => {
    await page.getByLabel('Six-digit code').fill(code)
    await button(page, 'Verify').click()
  }

  await signIn(page, staff)
  await button(page, 'Set up an authenticator').click()
  await page.getByText('JBSWY3DPEHPK3PXP').waitFor()
  await page.getByAltText('QR code').evaluate((image) => image.decode())
  await assertAccessible(page)
  await enter('123 456')
  await page.getByRole('button', { name: 'Staff support' }).click()
  await page.getByRole('menuitem', { name: 'Sign out' }).click()

  await signIn(page, staff)
  await heading(page, 'Enter your code').waitFor()
  await enter('000000')
  await page.getByRole('alert').getByText('Invalid TOTP code').waitFor()
  assert.equal(await page.getByRole('navigation').count(), 0)
  await enter(CODE)
  await page.getByRole('button', { name: 'Staff support' }).waitFor()
})
