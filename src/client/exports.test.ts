import assert from 'node:assert/strict'
import { test } from 'node:test'
import { exportsClient } from './exports.ts'
import { ReviewOpsError } from './invoke.ts'
import { routeCall } from './route.ts'

const overLimit = new ReviewOpsError(546, 'HTTP_ERROR', 'The function ran out of resources.')

test('a part that is too much for a function is asked for again, smaller', async () => {
  const invoke = async (_method, _route, { cursor, limit }) => {
    if (cursor && limit > 200) throw overLimit
    return { text: `${limit};`, nextCursor: cursor ? null : 'next' }
  }
  const parts = await Array.fromAsync(exportsClient(routeCall(invoke)).logs())
  assert.equal(parts.map((part) => part.text).join(''), '1000;200;')
})

test('an export that cannot go on throws, and does not end early', async () => {
  const invoke = async (_method, _route, { cursor }) =>
    cursor ? Promise.reject(overLimit) : { text: '', nextCursor: 'next' }
  await assert.rejects(Array.fromAsync(exportsClient(routeCall(invoke)).reviews()), overLimit)
})
