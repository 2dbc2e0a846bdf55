import assert from 'node:assert/strict'
import { test } from 'node:test'
import { createReviewTenant } from '../support/reviews.ts'
import { sql } from '../support/stack.ts'
import { issueKey, join, PNG } from '../support/teams.ts'
import { ingest } from '../support/tenant.ts'

async function count(from, ...values) {
  const [{ rows }] = await sql(`select count(*)::integer as rows from ${from}`, values)
  return rows
}

test('deleting an organization takes its rows, keys, tokens and files, and leaves logs to staff', async () => {
  const tenant = await createReviewTenant()
  const { ops, worker, organizationId, accountId } = tenant
  const [review] = await tenant.collect({})
  const scraper = await issueKey(tenant)
  await ops.replies.write(review.id, { content: 'Thank you' })
  await ops.invitations.create(organizationId, { email: 'guest@example.com' })
  await ops.credentials.set(accountId, { accessToken: 'token' })
  await ops.files.uploadPhoto(review.id, PNG)
  const { url } = await ops.files.screenshot((await scraper.ops.files.uploadScreenshot(accountId, PNG)).path)
  await ingest([tenant.entry({ operationType: 'CHECK_LOGIN' })])

  // The logs' daily count, which stays with them, is made by a fold.
  while (!(await sql('select private.fold_rollups() as done'))[0].done);

  await assert.rejects((await join(tenant, 'admin')).ops.organizations.delete(organizationId), {
    status: 403,
  })
  await ops.organizations.delete(organizationId)

  const tables = await sql(`
    select c.oid::regclass::text as name from pg_class c
    join pg_attribute a on a.attrelid = c.oid and a.attname = 'organization_id'
    where c.relkind in ('r', 'p') and not c.relispartition
      and c.relnamespace in ('public'::regnamespace, 'private'::regnamespace)`)
  const left = []
  for (const { name } of tables) {
    if (await count(`${name} where organization_id = $1`, organizationId)) left.push(name)
  }
  assert.deepEqual(left.sort(), ['operation_logs', 'private.organization_days'])
  assert.equal(await count('private.account_credentials where account_id = $1', accountId), 0)
  assert.equal(await count('storage.objects where starts_with(name, $1)', organizationId), 0)
  assert.equal((await fetch(url)).ok, false)

  assert.deepEqual((await ops.logs.list({ organizationId })).items, [])
  assert.equal((await worker.logs.list({ organizationId })).items.length, 1)
  assert.equal((await ingest([tenant.entry()])).rejected[0].code, 'UNKNOWN_ACCOUNT')
  await assert.rejects(scraper.ops.reviews.ingest([tenant.review()]), { status: 401 })
  assert.deepEqual((await ops.me.get()).organizations, [])
})

test("deleting a person leaves the organization's data, and is refused for its last owner", async () => {
  const tenant = await createReviewTenant()
  const { ops, owner, organizationId, accountId } = tenant
  const [review] = await tenant.collect({})
  const scraper = await issueKey(tenant)
  await ops.replies.write(review.id, { content: 'Thank you' })
  await ops.files.uploadPhoto(review.id, PNG)
  await ops.invitations.create(organizationId, { email: 'guest@example.com' })
  await ingest([tenant.entry()])

  await assert.rejects(ops.me.delete(), { status: 409, code: 'LAST_OWNER', message: /Corner Bakery/ })
  const heir = (await join(tenant, 'owner')).ops
  await ops.me.delete()

  assert.equal(await count('auth.users where id = $1', owner.userId), 0)
  assert.equal(await count('public.profiles where id = $1', owner.userId), 0)
  await assert.rejects(ops.me.get(), { status: 401 })
  assert.deepEqual((await ops.logs.list()).items, [])

  assert.equal((await heir.accounts.get(accountId)).userId, null)
  assert.equal((await heir.logs.list()).items.length, 1)
  assert.equal((await heir.reviews.get(review.id)).reply.content, 'Thank you')
  assert.equal((await heir.files.photos(review.id)).items.length, 1)
  assert.deepEqual((await heir.invitations.list(organizationId)).items, [])
  assert.equal((await scraper.ops.reviews.ingest([tenant.review()])).inserted, 1)
  await heir.replies.withdraw(review.id)
})
