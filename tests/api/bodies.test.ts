import assert from 'node:assert/strict'
import { test } from 'node:test'
import { request } from '../support/tenant.ts'

const create = (body) => request('api/organizations', { method: 'POST', body })

test('a body that is not JSON, or is missing, is refused with its cause', async () => {
  const torn = await create('{"name": "Corner')
  assert.deepEqual([torn.status, (await torn.json()).error.code], [400, 'INVALID_JSON'])
  const missing = await create()
  assert.equal(missing.status, 400)
  assert.match((await missing.json()).error.message, /name/)
})

test('a body in big-endian UTF-16 is read as it was meant', async () => {
  const response = await create(Buffer.from('\ufeff{"name": "빵집"}', 'utf16le').swap16())
  assert.equal((await response.json()).name, '빵집')
})
