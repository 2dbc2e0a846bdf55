import assert from 'node:assert/strict'
import { globSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { test } from 'node:test'
import { codesWith, ERROR_CODES } from '../../supabase/functions/_shared/contract/error-codes.ts'
import { ROOT } from '../stack/project.ts'
import { ERRORS_FILE, errorsText } from './error-codes.ts'

const read = (pattern) =>
  globSync(pattern, { cwd: ROOT, exclude: ['**/*.test.ts', '**/error-codes.ts'] })
    .map((path) => readFileSync(join(ROOT, path), 'utf8'))
    .join('\n')

function assertStatuses(text, pattern) {
  const found = [...text.matchAll(pattern)]
  assert.ok(found.length > 0)
  for (const { groups } of found) {
    assert.equal(ERROR_CODES[groups.code]?.status, Number(groups.status), groups.code)
  }
  return found.length
}

test('docs/errors.md is what the table gives', () => {
  assert.ok(readFileSync(ERRORS_FILE, 'utf8') === errorsText(), 'Run `npm run error-codes`.')
})

test("the other pages give each code the table's status", () => {
  assertStatuses(read('{README.md,docs/**/*.md}'), /\b(?<status>[45]\d\d) `(?<code>[A-Z_]+)`/g)
})

test("SQL fails with the table's codes and statuses", () => {
  const sql = read('supabase/schemas/**/*.sql')
  const checked = assertStatuses(sql, /private\.fail\(\s*(?<status>\d+),\s*'(?<code>\w+)'/g)
  assert.equal(checked, sql.match(/(?<!function )private\.fail\(/g).length, 'Give private.fail literals.')
  assertStatuses(sql, /errcode = 'PT(?<status>\d+)', hint = '(?<code>\w+)'/g)
})

test("items are rejected with the table's codes, and with each of them", () => {
  const sources = read('supabase/{schemas/{40_ingest/*.sql,50_reviews/*ingest*},functions/ingest/**/*.ts}')
  const found = [...sources.matchAll(/(?:then|'code',|index, code:) '([A-Z]+_[A-Z_]+)'/g)]
  assert.deepEqual(new Set(found.map(([, code]) => code)), new Set(codesWith('rejects')))
})

test('every code is in use', () => {
  const sources = read('supabase/{schemas/**/*.sql,functions/**/*.ts}')
  const unused = Object.keys(ERROR_CODES).filter((code) => !sources.includes(`'${code}'`))
  assert.deepEqual(unused, [])
})
