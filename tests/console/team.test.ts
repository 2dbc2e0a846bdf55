import assert from 'node:assert/strict'
import { randomUUID } from 'node:crypto'
import { readFileSync } from 'node:fs'
import { test } from 'node:test'
import { logFile } from '../../scripts/stack/state.ts'
import { signUp } from '../support/people.ts'
import { anonClient, testStack } from '../support/stack.ts'
import { createTenant, request } from '../support/tenant.ts'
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

test('an owner manages members and keys', inBrowser, async (t) => {
  const [tenant, page] = await Promise.all([createTenant(), openConsole(t, '#/team')])
  const dialog = page.getByRole('dialog')
  const email = `${randomUUID()}@example.com`
  await signIn(page, tenant.owner)

  await t.test('an invited person signs up from the link and joins', async (t) => {
    await button(page, 'Invite someone').click()
    await dialog.getByLabel('Email').fill(email)
    await button(dialog, 'Create link').click()
    const link = await dialog.getByRole('code').textContent()
    await assertAccessible(page)
    await button(dialog, 'Done').click()
    assert.deepEqual((await rowsOf(page, 'Invitations', 1))[0].slice(0, 2), [email, 'Member'])

    const invited = await openConsole(t, new URL(link).hash)
    await button(invited, 'Sign up instead').click()
    await signIn(invited, { email, password: randomUUID() })
    await button(invited, 'Accept the invitation').click()
    await heading(invited, 'Overview').waitFor()
    await visit(invited, '#/team', 'Members and keys')
    await rowsOf(invited, 'Members', 2)
    assert.deepEqual(await invited.getByRole('main').getByRole('button').allTextContents(), [
      'New organization',
      'Leave',
    ])
  })

  await t.test('a role is changed and a member removed, but the last owner stays', async () => {
    const roles = async () =>
      (await tenant.ops.members.list(tenant.organizationId)).items.map(({ role }) => role)
    await page.reload()
    await page.getByRole('button', { name: `Change the role of ${email}` }).click()
    await dialog.getByLabel('Role').selectOption('Admin')
    await button(dialog, 'Save').click()
    await dialog.waitFor({ state: 'detached' })
    assert.deepEqual(await roles(), ['admin', 'owner'])

    await button(page, `Remove ${email}`).click()
    await button(dialog, 'Remove').click()
    await rowsOf(page, 'Members', 1)
    await button(page, 'Leave this organization').click()
    await button(dialog, 'Leave').click()
    await dialog.getByRole('alert').getByText('owner').waitFor()
    await button(dialog, 'Cancel').click()
    assert.deepEqual(await roles(), ['owner'])
  })

  await t.test('a key is shown once, and works until it is revoked', async () => {
    await button(page, 'New key').click()
    await dialog.getByLabel('Name').fill('night scraper')
    await button(dialog, 'Create key').click()
    const key = await dialog.getByRole('code').textContent()
    await button(dialog, 'Done').click()
    await dialog.waitFor({ state: 'detached' })
    assert.ok(!(await page.content()).includes(key))

    const send = () =>
      request('ingest/logs', {
        method: 'POST',
        headers: { apikey: key },
        body: JSON.stringify([tenant.entry()]),
      })
    assert.equal((await send()).status, 200)
    await assertAccessible(page)
    await button(page, 'Revoke the key night scraper').click()
    await button(dialog, 'Revoke').click()
    await panel(page, 'Ingest keys').getByText('Revoked').waitFor()
    assert.equal((await send()).status, 401)
  })
})

test('a newcomer signs in, makes an organization and changes their password', inBrowser, async (t) => {
  const [person, page] = await Promise.all([signUp(), openConsole(t)])
  await signIn(page, { ...person, password: 'not the password' })
  await page.getByRole('alert').getByText('Invalid login credentials').waitFor()
  await assertAccessible(page)

  await signIn(page, person)
  await page.getByLabel('Organization name').fill('Fresh Start')
  await button(page, 'Create organization').click()
  await page.getByText('No operations in this range').waitFor()
  assert.equal(await page.getByRole('combobox', { name: 'Organization' }).inputValue(), 'Fresh Start')

  const password = randomUUID()
  await visit(page, '#/security', 'Security')
  await page.getByLabel('New password').fill(password)
  await button(page, 'Change password').click()
  await page.getByText('Your password is changed').waitFor()
  assert.equal((await anonClient().auth.signInWithPassword({ email: person.email, password })).error, null)
})

// Local Auth never asks for reauthentication, so the refusal is stood in for. The code that it mails is real.
test('a password change in a day-old session is confirmed with a mailed code', inBrowser, async (t) => {
  const [{ owner }, page, stack] = await Promise.all([
    createTenant(),
    openConsole(t, '#/security'),
    testStack(),
  ])
  const mailedCode = () =>
    readFileSync(logFile(stack.dir, 'supervisor'), 'utf8')
      .split(`To: ${owner.email}`)[1]
      ?.match(/\b\d{6}\b/)?.[0]
  await page.route('**/auth/v1/user', (route) => {
    if (route.request().method() !== 'PUT') return route.continue()
    const { nonce } = route.request().postDataJSON()
    if (nonce && nonce === mailedCode()) return route.continue()
    const refusal = nonce
      ? { error_code: 'reauthentication_not_valid', msg: 'Nonce has expired or is invalid' }
      : { error_code: 'reauthentication_needed', msg: 'Password update requires reauthentication' }
    return route.fulfill({ status: nonce ? 422 : 400, json: refusal })
  })
  await signIn(page, owner)
  const password = randomUUID()
  await page.getByLabel('New password').fill(password)
  await button(page, 'Change password').click()
  await page.getByLabel('Code from your email').fill('1')
  await button(page, 'Change password').click()
  await page.getByText('That code is wrong or has expired').waitFor()
  await page.getByLabel('Code from your email').fill(mailedCode())
  await button(page, 'Change password').click()
  await page.getByText('Your password is changed').waitFor()
  assert.equal((await anonClient().auth.signInWithPassword({ email: owner.email, password })).error, null)
})
