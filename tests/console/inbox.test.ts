import assert from 'node:assert/strict'
import { randomUUID } from 'node:crypto'
import { test } from 'node:test'
import { createReviewTenant } from '../support/reviews.ts'
import { assertAccessible, button, inBrowser, openConsole, rowsOf, signIn, visit } from './browser.ts'
import { MARKUP } from './shop.ts'

/** Ada and Ben have a queued reply and one from the owner. Cy has edited an answered review. */
async function createInbox() {
  const tenant = await createReviewTenant()
  const { ops, worker, organizationId } = tenant
  const platform = await worker.platforms.add({
    id: `play-${randomUUID()}`,
    name: 'Play',
    replyMaxLength: 60,
  })
  const account = await ops.accounts.create({
    organizationId,
    platform: platform.id,
    externalId: 'developer',
  })
  const by = (authorName, fields = {}) => ({
    accountId: account.id,
    externalReviewId: authorName,
    authorName,
    shopName: 'Old Town Bakery',
    platformReviewCount: 16,
    ...fields,
  })
  const [ada, ben] = await tenant.collect(
    by('Ada'),
    by('Ben', { bookingDetail: true }),
    by('Cy', { content: `Crashes ${MARKUP}`, rating: 1, ownerReply: 'Fixed in 2.1' }),
    by('Dee', { createdAt: '2025-11-01', createdAtApproximate: true }),
  )
  for (const { id } of [ada, ben]) await ops.replies.write(id, { content: 'Thank you for coming.' })
  await tenant.collect(
    by('Ada', { ownerReply: 'Thanks, Ada! See you on Sunday.' }),
    by('Ben', { ownerReply: 'Thanks, Ben!' }),
    by('Cy', { content: 'Still crashes', rating: 2 }),
  )
  return { ...tenant, ada, ben }
}

test('a member in the inbox', inBrowser, async (t) => {
  const [{ ops, owner, ada, ben }, page] = await Promise.all([createInbox(), openConsole(t)])
  const card = (name) => page.getByRole('article', { name })
  await signIn(page, owner)
  await visit(page, '#/reviews', 'Reviews')

  await t.test('cannot write past the limit', async () => {
    await card('Dee').getByText('around Nov 1').waitFor()
    await button(card('Dee'), 'Reply').click()
    await page.getByLabel('Your reply').fill('😀'.repeat(59))
    await page.getByText('1 character left').waitFor()
    await page.getByLabel('Your reply').fill('x'.repeat(62))
    await page.getByText("2 characters over the platform's limit").waitFor()
    assert.ok(await button(page, 'Send reply').isDisabled())
    await assertAccessible(page)
  })

  await t.test('settles a conflict either way', async () => {
    await card('Ada').getByText('See you on Sunday').waitFor()
    await button(card('Ada'), "Keep the platform's").click()
    await card('Ada').getByText('Answered', { exact: true }).waitFor()
    await button(card('Ben'), 'Replace it with yours').click()
    await card('Ben').getByText('Reply queued').waitFor()
    assert.equal((await ops.reviews.get(ada.id)).reply.dueAt, null)
    assert.equal((await ops.reviews.get(ben.id)).replyState, 'PENDING')
  })

  await t.test('finds what was edited since the reply, and what it said before', async () => {
    await page.getByLabel('Edits').selectOption('true')
    await card('Ada').waitFor({ state: 'detached' })
    await card('Cy').getByText('Edited since the reply').waitFor()
    await button(card('Cy'), 'History').click()
    await page.getByRole('dialog').getByText(`Crashes ${MARKUP}`).waitFor()
    await page.getByRole('dialog').getByText('1 of 5').waitFor()
    await assertAccessible(page)
    await page.keyboard.press('Escape')
  })

  await t.test('sees how many reviews a shop lacks', async () => {
    await visit(page, '#/shops', 'Shops')
    assert.deepEqual((await rowsOf(page, 'Shops', 1))[0].slice(0, 5), [
      'Old Town Bakery',
      'Play',
      '4',
      '16',
      '12',
    ])
    await assertAccessible(page)
    await page.getByRole('link', { name: 'Old Town Bakery' }).click()
    await page.getByText('Stored here: 4. Missing: 12.').waitFor()
  })
})
