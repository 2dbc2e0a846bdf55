import assert from 'node:assert/strict'
import { test } from 'node:test'
import * as fc from 'fast-check'
import { parquetWriteBuffer } from 'hyparquet-writer'
import { COLUMN_NAMES, COLUMNS } from '../../_shared/archive/columns.ts'
import { readParquet } from '../../_shared/archive/read-parquet.ts'
import { writeParquet } from './write-parquet.ts'

const CELLS = {
  time: fc
    .tuple(fc.integer({ min: 0, max: Date.UTC(2200, 0) }), fc.integer({ min: 1000, max: 1999 }))
    .map(([ms, micro]) => new Date(ms).toISOString().replace('Z', `${String(micro).slice(1)}Z`)),
  uuid: fc.oneof(fc.uuid(), fc.constant('00000000-0000-0000-0000-000000000000')),
  text: fc.oneof(fc.string({ unit: 'binary' }), fc.constantFrom('', '\uFEFFmarked', 'null', '{"n": 1.50}')),
  json: fc.json(),
  integer: fc.integer(),
  boolean: fc.boolean(),
}

const line = fc.tuple(...COLUMNS.map(({ type, notNull }) => (notNull ? CELLS[type] : fc.option(CELLS[type]))))

test('any lines read back as they were written, and give the same bytes again', async () => {
  const property = fc.asyncProperty(
    fc.array(line, { minLength: 1, maxLength: 200, size: 'max' }),
    async (lines) => {
      const bytes = writeParquet(lines)
      assert.deepEqual(await readParquet(bytes), lines)
      assert.deepEqual(writeParquet(lines), bytes)
    },
  )
  await fc.assert(property, { seed: 1, numRuns: 25 })
})

test('a file from before a column was added, or after one was removed, still reads', async () => {
  const columnData = [
    { name: 'retired', data: ['x'] },
    { name: 'platform', data: ['platform-a'] },
  ]
  assert.deepEqual(await readParquet(new Uint8Array(parquetWriteBuffer({ columnData }))), [
    COLUMN_NAMES.map(
      (name) =>
        ({ platform: 'platform-a', retry_count: 0, session_refreshed: false, will_retry: false })[name] ??
        null,
    ),
  ])
})
