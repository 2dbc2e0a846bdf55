import assert from 'node:assert/strict'
import { test } from 'node:test'
import { createReviewTenant } from '../support/reviews.ts'
import { sql } from '../support/stack.ts'
import { join } from '../support/teams.ts'

const TOKENS = { accessToken: ' access-\0-한글-\ud83d ', refreshToken: 'refresh-value' }

test('an owner stores tokens that only a worker reads, exactly as they were', async () => {
  const tenant = await createReviewTenant()
  const { ops, worker, accountId } = tenant
  await ops.credentials.set(accountId.toUpperCase(), { ...TOKENS, expiresAt: '2030-01-01T00:00:00Z' })

  const { accessToken, refreshToken, expiresAt } = await worker.credentials.get(accountId)
  assert.deepEqual({ accessToken, refreshToken }, TOKENS)
  assert.equal(Date.parse(expiresAt), Date.UTC(2030, 0))
  await assert.rejects(ops.credentials.get(accountId), { status: 403 })
  await assert.rejects((await join(tenant)).ops.credentials.set(accountId, TOKENS), { status: 403 })

  const [{ sealed }] = await sql('select sealed from private.account_credentials where account_id = $1', [
    accountId,
  ])
  assert.ok(!`${sealed}${Buffer.from(sealed.split('.')[2], 'base64url')}`.includes('refresh-value'))

  await worker.credentials.set(accountId, { accessToken: 'renewed' })
  assert.equal((await worker.credentials.get(accountId)).refreshToken, null)
  assert.deepEqual(await ops.credentials.delete(accountId), { deleted: true })
  await assert.rejects(worker.credentials.get(accountId), { status: 404 })
})

test('a row that is copied to another account does not open', async () => {
  const { ops, worker, accountId, organizationId } = await createReviewTenant()
  const other = await ops.accounts.create({ organizationId, platform: 'platform-b', externalId: 'other' })
  await worker.credentials.set(accountId, TOKENS)
  await sql('update private.account_credentials set account_id = $2 where account_id = $1', [
    accountId,
    other.id,
  ])
  await assert.rejects(worker.credentials.get(other.id), { code: 'CREDENTIALS_UNREADABLE' })
  await worker.credentials.delete(other.id)
})
