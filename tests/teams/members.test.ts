import assert from 'node:assert/strict'
import { randomUUID } from 'node:crypto'
import { test } from 'node:test'
import { createReviewOps } from '../../src/client/index.ts'
import { signUp } from '../support/people.ts'
import { secretClient, sql } from '../support/stack.ts'
import { join } from '../support/teams.ts'
import { createTenant } from '../support/tenant.ts'

test('a person is invited, joins, is promoted, takes over and lets the founder leave', async () => {
  const { ops, organizationId, owner } = await createTenant()
  const guest = await signUp(`o'brien+${randomUUID()}@example.com`)
  const guestOps = createReviewOps(guest.supabase)

  const invitation = await ops.invitations.create(organizationId, { email: ` ${guest.email.toUpperCase()} ` })
  const { token, ...listed } = invitation
  assert.deepEqual((await ops.invitations.list(organizationId)).items, [listed])
  assert.equal(Date.parse(invitation.expiresAt) - Date.parse(invitation.createdAt), 7 * 86_400_000)

  assert.equal((await guestOps.invitations.accept(token)).role, 'member')
  await assert.rejects(guestOps.invitations.accept(token), { status: 404, code: 'INVITATION_NOT_FOUND' })
  const me = await guestOps.me.get()
  assert.equal(me.profile.email, guest.email)
  assert.deepEqual(me.organizations, [{ id: organizationId, name: 'Corner Bakery', role: 'member' }])
  assert.deepEqual([me.staffRole, me.staffNeedsSecondFactor], [null, false])

  await assert.rejects(guestOps.invitations.list(organizationId), { status: 403 })
  await assert.rejects(guestOps.members.setRole(organizationId, guest.userId, 'owner'), { status: 403 })
  await assert.rejects(ops.members.remove(organizationId, owner.userId), { status: 409, code: 'LAST_OWNER' })

  await ops.members.setRole(organizationId, guest.userId, 'owner')
  await ops.members.remove(organizationId, owner.userId)
  const { items } = await guestOps.members.list(organizationId)
  assert.deepEqual(
    items.map((member) => [member.email, member.role]),
    [[guest.email, 'owner']],
  )
  assert.deepEqual((await ops.accounts.list()).items, [], 'the old token opens nothing after leaving')
})

test('an invitation that has expired or was revoked says so', async () => {
  const { ops, organizationId } = await createTenant()
  const { email, supabase } = await signUp()
  const { accept } = createReviewOps(supabase).invitations
  const { id, token } = await ops.invitations.create(organizationId, { email })

  await sql('update private.invitations set expires_at = now() where id = $1', [id])
  await assert.rejects(accept(token), { status: 410, code: 'INVITATION_EXPIRED' })
  assert.equal((await ops.invitations.revoke(organizationId, id)).isExpired, true)
  await assert.rejects(accept(token), { status: 404 })
})

test('members who joined at the same instant are each listed once', async () => {
  const tenant = await createTenant()
  const people = [tenant.owner, await join(tenant), await join(tenant)]
  await sql('update public.memberships set created_at = now() where organization_id = $1', [
    tenant.organizationId,
  ])
  const seen = []
  let cursor = null
  do {
    const page = await tenant.ops.members.list(tenant.organizationId, { limit: 1, cursor })
    seen.push(...page.items.map((member) => member.userId))
    cursor = page.nextCursor
  } while (cursor)
  assert.deepEqual(seen.sort(), people.map((person) => person.userId).sort())
})

test('organizations are renamed, and found by a part of the name, taken literally', async () => {
  const { ops, organizationId } = await createTenant()
  await ops.organizations.create({ name: '100 Rye' })
  await ops.organizations.rename(organizationId, '100% Rye')
  const { items } = await ops.organizations.list({ q: '0% r' })
  assert.deepEqual(
    items.map((organization) => organization.id),
    [organizationId],
  )
})

test('bad input is refused with the field named', async () => {
  const { ops, organizationId, owner } = await createTenant()
  await assert.rejects(ops.invitations.create(organizationId, { email: 'nobody' }), /email: must be an email/)
  await assert.rejects(ops.members.setRole(organizationId, owner.userId, 'king'), /role: must be member/)
  await assert.rejects(ops.members.remove(organizationId, 'me'), /userId: must be a UUID/)
  await assert.rejects(ops.organizations.rename(organizationId, 'a\0b'), /name: must not hold a NUL/)
  await assert.rejects(createReviewOps(secretClient()).me.get(), { status: 403 })
})
