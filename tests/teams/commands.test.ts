import assert from 'node:assert/strict'
import { randomUUID } from 'node:crypto'
import { test } from 'node:test'
import { createReviewOps } from '../../src/client/index.ts'
import { reviewops } from '../support/cli.ts'
import { signUp } from '../support/people.ts'

async function run(...args) {
  const { code, stdout, stderr } = await reviewops(args)
  assert.equal(code, 0, stderr)
  return stdout.trim()
}

test('an operator makes an organization, invites its owner, manages a key and deletes it', async () => {
  const name = `Cafe ${randomUUID()}`
  const id = await run('organizations', 'create', name)
  const { email, supabase } = await signUp()
  const ops = createReviewOps(supabase)
  await ops.invitations.accept(await run('organizations', 'invite', id, email, '--role', 'owner'))
  assert.match(await run('organizations', 'members', id), new RegExp(`owner +${email}`))
  assert.ok((await run('organizations', 'list', name)).includes(id))

  const key = await run('keys', 'create', 'Scraper', '--organization', id, '--monthly-quota', '50000000')
  const [{ id: keyId, prefix }] = JSON.parse(await run('keys', 'list', '--organization', id, '--json')).items
  assert.ok(key.startsWith(prefix))
  assert.match(await run('keys', 'limit', keyId, '--requests-per-minute', '7'), / 7 +0 of 50,000,000/)
  assert.match(await run('keys', 'revoke', keyId), /revoked/)
  assert.match(await run('keys', 'usage', keyId), /Never used/)

  assert.match((await reviewops(['organizations', 'delete', id])).stderr, /--yes/)
  await run('organizations', 'delete', id, '--yes')
  assert.deepEqual((await ops.me.get()).organizations, [])
})

test('staff are added and removed by email, and need no new token', async () => {
  const { email, supabase } = await signUp()
  const { me } = createReviewOps(supabase)
  await run('staff', 'add', email.toUpperCase())
  assert.equal((await me.get()).staffRole, 'support')
  assert.match(await run('staff', 'list'), new RegExp(`${email} +support`))
  await run('staff', 'remove', email)
  assert.equal((await me.get()).staffRole, null)
  assert.match(
    (await reviewops(['staff', 'add', 'nobody@example.com'])).stderr,
    /No one has signed up as nobody/,
  )
})
