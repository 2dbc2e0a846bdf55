import assert from 'node:assert/strict'
import { test } from 'node:test'
import { createLogger } from '../../src/logger/index.ts'
import { testStack } from '../support/stack.ts'
import { issueKey } from '../support/teams.ts'
import { createTenant } from '../support/tenant.ts'

test('large batches, whose memory is used again, arrive whole, and a key that is then revoked is named', async () => {
  const tenant = await createTenant()
  const { id, key } = await issueKey(tenant)
  const errors = []
  const onError = (error) => errors.push(error.code)
  const logger = createLogger({ url: (await testStack()).url, key, batchSize: 100, onError, onDrop() {} })
  const messageOf = (n) => `${n} `.repeat(750)
  const logFrom = (first, count) => {
    for (let n = first; n < first + count; n++)
      logger.log(tenant.entry({ status: 'FAILED', errorType: 'TIMEOUT', errorMessage: messageOf(n) }))
    return logger.flush()
  }

  for (const first of [100, 300, 500]) assert.equal(await logFrom(first, 200), true)
  const { items } = await tenant.ops.logs.list({ limit: 1000 })
  assert.deepEqual(
    items.map((log) => log.errorMessage).reverse(),
    Array.from({ length: 600 }, (_, n) => messageOf(100 + n)),
  )

  await tenant.ops.keys.revoke(id)
  assert.equal(await logFrom(700, 100), false)
  assert.equal(errors.at(-1), 'bad_key')
  await logger.close({ timeoutMs: 0 })
})
