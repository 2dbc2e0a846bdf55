import assert from 'node:assert/strict'
import { test } from 'node:test'
import { createReviewOps } from '../../src/client/index.ts'
import { signUp } from '../support/people.ts'
import { secretClient } from '../support/stack.ts'
import { issueKey } from '../support/teams.ts'
import { createTenant } from '../support/tenant.ts'

test('the secret key appoints, lists and removes staff, and staff cannot appoint others', async () => {
  const { staff } = createReviewOps(secretClient())
  const { email, userId, supabase } = await signUp()
  const listed = async () => (await staff.list({ limit: 1000 })).items.find((each) => each.userId === userId)

  await staff.add({ email, role: 'admin' })
  assert.partialDeepStrictEqual(await listed(), { email, role: 'admin' })
  await assert.rejects(createReviewOps(supabase).staff.add({ email, role: 'support' }), { status: 403 })

  await staff.remove(userId)
  assert.equal(await listed(), undefined)
  await assert.rejects(staff.remove(userId), { status: 404 })
})

const DEPARTURES = {
  dismissed: ({ userId }) => createReviewOps(secretClient()).staff.remove(userId),
  'made support': ({ email }) => createReviewOps(secretClient()).staff.add({ email, role: 'support' }),
  deleted: ({ supabase }) => createReviewOps(supabase).me.delete(),
}

for (const [how, depart] of Object.entries(DEPARTURES)) {
  test(`a staff admin who is ${how} leaves no invitation or key that works`, async () => {
    const [tenant, admin, stranger] = await Promise.all([createTenant(), signUp(), signUp()])
    const { organizationId } = tenant
    await createReviewOps(secretClient()).staff.add({ email: admin.email, role: 'admin' })
    const ops = createReviewOps(admin.supabase)
    const { token } = await ops.invitations.create(organizationId, { email: stranger.email, role: 'owner' })
    const [theirs, owners] = [await issueKey({ ops, organizationId }), await issueKey(tenant)]

    await depart(admin)
    await assert.rejects(createReviewOps(stranger.supabase).invitations.accept(token), { status: 404 })
    assert.notEqual((await tenant.ops.keys.get(theirs.id)).revokedAt, null)
    assert.equal((await tenant.ops.keys.get(owners.id)).revokedAt, null)
  })
}
