import assert from 'node:assert/strict'
import { test } from 'node:test'
import { COLUMN_NAMES, COLUMNS } from '../../_shared/archive/columns.ts'
import { readArchiveLines, sha256 } from '../../_shared/archive/read-file.ts'
import { writeParquet } from './write-parquet.ts'

const TIME = '2026-04-10T09:00:00.123456Z'
const CELLS = { time: TIME, uuid: crypto.randomUUID(), text: 'FAILED', json: '{}', integer: 7, boolean: true }
const bytes = writeParquet([COLUMNS.map(({ type }) => CELLS[type])])
const bucket = { download: async () => bytes }
const file = { path: 'a.parquet', rows: 1, sha256: sha256(bytes), firstCreatedAt: TIME, lastCreatedAt: TIME }

test("a file's rows come back under the log's column names", async () => {
  const lines = await readArchiveLines(bucket, file)
  const rows = lines.map((line) => Object.fromEntries(COLUMN_NAMES.map((name, at) => [name, line[at]])))
  assert.partialDeepStrictEqual(rows, [
    { id: CELLS.uuid, created_at: TIME, status: 'FAILED', retry_count: 7 },
  ])
})

test('a file that passes its checksum is still refused if the manifest tells another story', async () => {
  await assert.rejects(readArchiveLines(bucket, { ...file, rows: 2 }), /a\.parquet has 1 rows, not 2/)
  const later = { ...file, lastCreatedAt: '2026-04-10T09:00:00.123457Z' }
  await assert.rejects(readArchiveLines(bucket, later), /does not cover its time range/)
})
