import assert from 'node:assert/strict'
import { test } from 'node:test'
import { manifestPath } from './layout.ts'
import { readManifest, writeManifest } from './manifest.ts'

const KEY = { month: '2026-01', status: 'FAILED' }
const SOUND = { formatVersion: 1, ...KEY, rows: 0, files: [] }

/** A bucket that answers every download with this text. */
function bucketWith(text) {
  return { upload: async () => {}, download: async () => new TextEncoder().encode(text) }
}

for (const [fault, text, message] of [
  ['is cut short', '{"formatVersion": 1', /is not JSON/],
  ['has a newer format', JSON.stringify({ ...SOUND, formatVersion: 2 }), /needs a newer ReviewOps/],
  ['has lost a file', JSON.stringify({ ...SOUND, rows: 5 }), /rows: is not the files' sum/],
  [
    "is another month's",
    JSON.stringify({ ...SOUND, month: '2026-02' }),
    /belongs at operation_logs\/2026-02/,
  ],
]) {
  test(`a manifest that ${fault} is refused by name`, async () => {
    await assert.rejects(readManifest(bucketWith(text), KEY), (error) => {
      assert.ok(error.message.startsWith(manifestPath(KEY)))
      assert.match(error.message, message)
      return error.code === 'ARCHIVE_DAMAGED'
    })
  })
}

test('a manifest that Storage did not really replace is noticed', async () => {
  const at = '2026-01-01T00:00:00.000000Z'
  const file = { path: 'x', rows: 1, bytes: 1, sha256: 'a'.repeat(64), firstCreatedAt: at, lastCreatedAt: at }
  await assert.rejects(writeManifest(bucketWith(JSON.stringify(SOUND)), KEY, [file]), /did not read back/)
})
