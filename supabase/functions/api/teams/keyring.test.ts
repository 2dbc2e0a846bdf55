import assert from 'node:assert/strict'
import { randomBytes, randomUUID } from 'node:crypto'
import { test } from 'node:test'
import * as fc from 'fast-check'
import { readKeyring } from './keyring.ts'

const OLD = `old:${randomBytes(32).toString('base64')}`
const NEW = `new:${randomBytes(32).toString('base64url')}`
const account = randomUUID()

test('any text comes back, and is never sealed the same way twice', async () => {
  const ring = await readKeyring(OLD)
  const property = fc.asyncProperty(fc.string({ unit: 'binary' }), async (text) => {
    const stored = await ring.seal(account, text)
    assert.equal(await ring.open(account, stored), text)
    assert.notEqual((await ring.seal(account, text)).sealed, stored.sealed)
  })
  await fc.assert(property, { seed: 1, numRuns: 50 })
})

test('the first key encrypts and the others still decrypt', async () => {
  const stored = await (await readKeyring(OLD)).seal(account, 'token')
  const both = await readKeyring(`${NEW}, ${OLD}`)
  assert.equal(await both.open(account, stored), 'token')
  assert.equal((await both.seal(account, 'token')).keyId, 'new')
  assert.equal(await (await readKeyring(NEW)).open(account, stored), undefined)
})

test('another account, a changed byte, a cut or an unknown version opens nothing', async () => {
  const ring = await readKeyring(OLD)
  const { keyId, sealed } = await ring.seal(account, 'token')
  assert.equal(await ring.open(randomUUID(), { keyId, sealed }), undefined)
  const flipped = `v1.${sealed[3] === 'A' ? 'B' : 'A'}${sealed.slice(4)}`
  for (const changed of [flipped, sealed.slice(0, -4), sealed.replace('v1', 'v2'), 'v1.A.A', '']) {
    assert.equal(await ring.open(account, { keyId, sealed: changed }), undefined)
  }
})

test('a bad setting is explained without being quoted', async () => {
  await assert.rejects(readKeyring(undefined), /is not set/)
  await assert.rejects(readKeyring(`${OLD},${OLD}`), /the id "old" twice/)
  await assert.rejects(readKeyring(`${OLD},short:hunter2`), ({ message }) => {
    return message.includes('number 2') && !message.includes('hunter2')
  })
})
