import assert from 'node:assert/strict'
import { test } from 'node:test'
import { signUp } from '../support/people.ts'
import { createTenant } from '../support/tenant.ts'
import {
  assertAccessible,
  button,
  heading,
  inBrowser,
  openConsole,
  PHONE,
  panel,
  rowsOf,
  signIn,
  visit,
} from './browser.ts'
import { createShop } from './shop.ts'

test('support staff', inBrowser, async (t) => {
  const [shop, staff, stranger] = await Promise.all([createShop(), signUp(), createTenant()])
  await shop.worker.staff.add({ email: staff.email, role: 'support' })
  const scope = `organizationId=${shop.organizationId}`

  await t.test('read any organization, and change nothing in it', async (t) => {
    const page = await openConsole(t, '#/team')
    await signIn(page, staff)
    await page.getByText('Choose an organization').waitFor()
    const picker = page.getByRole('combobox', { name: 'Organization' })
    await picker.click()
    await page.keyboard.type(shop.name)
    await page.getByRole('option', { name: shop.name }).click()
    assert.deepEqual((await rowsOf(page, 'Members', 1))[0].slice(0, 2), [shop.owner.email, 'Owner'])
    assert.deepEqual(await page.getByRole('main').getByRole('button').allTextContents(), ['New organization'])

    await page.getByRole('link', { name: 'Reviews' }).click()
    await page.getByRole('article', { name: 'crumb' }).waitFor()
    assert.equal(await page.getByRole('article').count(), 2)
    const buttons = await page.getByRole('article').getByRole('button').allTextContents()
    assert.deepEqual(new Set(buttons), new Set(['History']))

    await t.test('and leave nothing behind for the next person to sign in', async () => {
      await visit(page, `#/accounts/${shop.locked.id}`, 'locked-out')
      await page.getByRole('button', { name: staff.email }).click()
      await page.getByRole('menuitem', { name: 'Sign out' }).click()
      await signIn(page, stranger.owner)
      await page.getByText('No operations in this range').waitFor()
      await assertAccessible(page)
      await visit(page, `#/accounts/${shop.locked.id}`, 'Account')
      await page.getByRole('alert').getByText('There is no account').waitFor()
    })
  })

  await t.test('use every page on a phone, in the dark', async (t) => {
    const page = await openConsole(t, `#/proxies?${scope}`, { ...PHONE, colorScheme: 'dark' })
    await signIn(page, staff)
    await button(page, 'Menu').click()
    await page.waitForFunction(
      (name) => document.querySelector('[role=dialog] input')?.value === name,
      shop.name,
    )
    await page.getByRole('dialog').getByRole('link', { name: 'Accounts' }).tap()
    await rowsOf(page, 'Accounts', 2)
    await page.getByRole('dialog').waitFor({ state: 'detached' })
    assert.equal(
      await page.evaluate(() => getComputedStyle(document.body).backgroundColor),
      'rgb(16, 17, 21)',
    )

    for (const [path, title] of [
      ['/?', 'Overview'],
      ['/accounts?', 'Accounts'],
      [`/accounts/${shop.locked.id}?`, 'locked-out'],
      ['/logs?operationType=CHECK_LOGIN&', 'Logs'],
      ['/proxies?', 'Proxies'],
      ['/alerts?', 'Alerts'],
      ['/reviews?', 'Reviews'],
      ['/team?', 'Members and keys'],
      ['/security?', 'Security'],
    ]) {
      await visit(page, `#${path}${scope}`, title)
      await assertAccessible(page)
    }
  })

  await t.test('work by keyboard alone', async (t) => {
    const page = await openConsole(t, `#/?${scope}`)
    const focused = () =>
      page.evaluate(() => document.activeElement.ariaLabel ?? document.activeElement.textContent)
    async function tabTo(name) {
      for (let presses = 0; presses < 40; presses++) {
        await page.keyboard.press('Tab')
        if (name.test(await focused())) return
      }
      assert.fail(`Tab never reached ${name}`)
    }

    await heading(page, 'Sign in').waitFor()
    await page.keyboard.type(staff.email)
    await page.keyboard.press('Tab')
    await page.keyboard.type(`${staff.password}\n`)
    await panel(page, 'Why it is failing').getByRole('link').first().waitFor()
    await page.getByRole('application').first().waitFor()
    await tabTo(/^Skip to the page$/)
    await page.keyboard.press('Enter')
    await tabTo(/^Success rate over time$/)
    await page.keyboard.press('ArrowRight')
    await page.locator('.chart-tip').getByText('Success rate').waitFor()

    await tabTo(/^All failures$/)
    await page.keyboard.press('Enter')
    await rowsOf(page, 'Log entries', 46)
    await tabTo(/\d\d:\d\d:\d\d$/)
    const row = await focused()
    await page.keyboard.press('Enter')
    await page.getByRole('dialog').getByText('Exact time').waitFor()
    await page.waitForFunction(() => document.activeElement.closest('[role=dialog]'))
    await page.keyboard.press('Escape')
    await page.waitForFunction((text) => document.activeElement.textContent === text, row)
  })
})
