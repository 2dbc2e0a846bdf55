import assert from 'node:assert/strict'
import { readFileSync } from 'node:fs'
import { test } from 'node:test'
import { classifyFailure } from '../../supabase/functions/_shared/errors/classify-error.ts'

// What each real client said when a loopback site or proxy failed in a known way, which gives the type.
const failures = readFileSync(new URL('client-errors.ndjson', import.meta.url), 'utf8')
  .trim()
  .split('\n')
  .map((line) => JSON.parse(line))

for (const client of new Set(failures.map((failure) => failure.client))) {
  test(`types the errors of ${client}`, () => {
    for (const failure of failures.filter((failure) => failure.client === client)) {
      assert.equal(classifyFailure(failure), failure.type, failure.errorMessage)
    }
  })
}
