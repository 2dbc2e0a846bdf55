import assert from 'node:assert/strict'
import { test } from 'node:test'
import { createClient } from '@supabase/supabase-js'
import { BAD_PROXY, LOCKED_OUT_ACCOUNT } from '../../../scripts/demo/history/incidents.ts'
import { addSampleHistory } from '../../../scripts/demo/history/index.ts'
import { withOwnStack } from '../../../scripts/test/own-stack.ts'
import { createReviewOps } from '../../../src/client/index.ts'

test('sample history can be repeated, and the diagnosis finds its incidents', () =>
  withOwnStack(async (stack) => {
    const first = await addSampleHistory(stack)
    const second = await addSampleHistory(stack)
    assert.ok(second.added < first.added / 100, `${first.added}, then ${second.added}`)

    const caughtUp = await second.catchUp()

    const { logins } = first
    async function signedIn(email) {
      const supabase = createClient(stack.url, stack.publishableKey, { auth: { autoRefreshToken: false } })
      assert.equal((await supabase.auth.signInWithPassword({ email, password: logins.password })).error, null)
      return createReviewOps(supabase)
    }

    const staff = await signedIn(logins.staff)
    const { current } = await staff.reports.overview({ from: new Date(Date.now() - 8 * 86_400_000) })
    assert.equal(current.total, first.added + second.added + caughtUp)
    assert.equal((await staff.organizations.list()).items.length, 5)
    const causes = (await staff.reports.why()).items.map((finding) => finding.label).join('\n')
    for (const cause of [BAD_PROXY, LOCKED_OUT_ACCOUNT, 'platform-b'])
      assert.ok(causes.includes(cause), causes)

    assert.ok(current.finalSuccessRate > current.successRate && current.emptyRuns > 0)
    assert.equal((await staff.reports.fields({ tags: { job: 'collect' } })).items[0].field, 'rating')

    const { items: accounts } = await staff.accounts.list({ limit: 1000 })
    const healthOf = (name) => accounts.find(({ externalId }) => externalId === name).health
    const expected = {
      'juniper-nightly-b': 'OK',
      'nordlicht-nightly-b': 'OK',
      'juniper-hourly-b': 'SILENT',
      'hanok-nightly-a': 'FAILING',
      'casa-hourly-b': 'EMPTY',
      'nordlicht-nightly-a': 'PAUSED',
    }
    assert.deepEqual(Object.keys(expected).map(healthOf), Object.values(expected))
    const { items: open } = await staff.alerts.list({ state: 'open', limit: 1000 })
    const kinds = new Set(open.map(({ kind }) => kind))
    for (const kind of ['Failing', 'Overdue', 'LowYield', 'FieldLost', 'Slow'])
      assert.ok(kinds.has(kind), kind)

    const owner = await signedIn(logins.owner)
    assert.equal((await owner.organizations.list()).items.length, 1)
    const alerts = await owner.alerts.list({ state: 'open' })
    assert.ok(alerts.items.some((alert) => alert.summary.includes(LOCKED_OUT_ACCOUNT)))
    const states = new Set((await owner.reviews.list()).items.map((review) => review.replyState))
    assert.deepEqual([...states].sort(), ['FAILED', 'NONE', 'PENDING', 'POSTED'])
    const [refused] = (await owner.logs.list({ errorType: 'AUTH_REQUIRED', limit: 1 })).items
    const picture = await fetch((await owner.files.screenshot(refused.screenshotPath)).url)
    assert.equal(picture.headers.get('content-type'), 'image/png')
  }))

test('sample history refuses a hosted project', async () => {
  const hosted = { url: 'https://project.invalid', publishableKey: '', secretKey: '' }
  await assert.rejects(addSampleHistory(hosted), /local stack only/)
})
