import assert from 'node:assert/strict'
import { test } from 'node:test'
import { createMigration, nextVersion } from './migrate.ts'

const NOW = new Date('2026-05-01T10:20:30Z')

test('a migration is named for the time in UTC', () => {
  assert.equal(nextVersion(['20260101000000_first.sql'], NOW), '20260501102030')
})

test('it sorts last even when the clock is behind', () => {
  assert.equal(nextVersion(['20260601235959_ahead.sql'], NOW), '20260602000000')
})

test('a name that is no lowercase identifier is refused', async () => {
  await assert.rejects(createMigration('../Add table', '/nowhere'), /cannot name a migration/)
})
