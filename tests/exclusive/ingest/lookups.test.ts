import assert from 'node:assert/strict'
import { test } from 'node:test'
import { createReviewOps } from '../../../src/client/index.ts'
import { reviewops } from '../../support/cli.ts'
import { secretClient, sql } from '../../support/stack.ts'
import { createTenant, ingest } from '../../support/tenant.ts'

test('the refusal of a platform or an operation names the command that fixes it', async (t) => {
  const { organizationId, ops } = await createTenant()
  const entry = { organizationId, platform: 'new-maps', operationType: 'SIGN_IN', status: 'SUCCESS' }
  t.after(async () => {
    await createReviewOps(secretClient()).organizations.delete(organizationId)
    await sql(`delete from public.platforms where id = 'new-maps'`)
    await sql(`delete from public.operation_types where id = 'SIGN_IN'`)
  })
  for (const flags of [[], ['--login']]) {
    const { rejected } = await ingest([entry])
    const command = [.../: reviewops (.*)$/.exec(rejected[0].message)[1].split(' '), ...flags]
    const first = await reviewops(command)
    assert.equal(first.code, 0)
    assert.deepEqual(await reviewops(command), first)
  }
  assert.partialDeepStrictEqual(await ingest([entry]), { accepted: 1 })
  assert.equal((await ops.accounts.list({ platform: 'new-maps' })).items[0].isLoggedIn, true)
  assert.match((await reviewops(['platforms', 'list'])).stdout, /new-maps +New Maps/)
  assert.match((await reviewops(['operations', 'list'])).stdout, /SIGN_IN +yes/)
})
