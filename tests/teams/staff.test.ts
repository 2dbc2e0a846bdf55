import assert from 'node:assert/strict'
import { test } from 'node:test'
import { createReviewOps } from '../../src/client/index.ts'
import { signUp } from '../support/people.ts'
import { secretClient } from '../support/stack.ts'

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
