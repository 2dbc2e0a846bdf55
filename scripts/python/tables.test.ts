import assert from 'node:assert/strict'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { test } from 'node:test'
import { ROOT } from '../stack/project.ts'
import { cuesOf, toPythonPattern } from './patterns.ts'
import { generatedFiles } from './tables.ts'

test("Python's tables are those of the TypeScript", async () => {
  for (const [path, text] of Object.entries(await generatedFiles())) {
    assert.ok(
      readFileSync(join(ROOT, path), 'utf8') === text,
      `${path} has drifted. Run: npm run python-tables`,
    )
  }
})

test('a pattern is rewritten where Python would read it otherwise', () => {
  assert.equal(toPythonPattern(/^a\/[[&]$/g), String.raw`(?a)^a/[\[\&]\Z`)
  assert.equal(toPythonPattern(/(?<=a|bc)(?<!d|ef)/), '(?a)(?:(?<=a)|(?<=bc))(?<!d)(?<!ef)')
  assert.equal(toPythonPattern(/вx/i), '(?ai)[вВ]x')
  assert.match(toPythonPattern(/\s/), /\\u3000/)
})

test('a pattern that Python cannot read is refused by name', () => {
  assert.throws(
    () => toPythonPattern(/(?<=a{1,3})b/),
    /cannot read \(\?<=a\{1,3\}\): a look-behind must have one/,
  )
  assert.throws(() => toPythonPattern(/(?<!(?:a|bc)d)e/), /one width/)
  assert.throws(() => toPythonPattern(/\p{L}/u), /cannot read \\p\{L\}/)
  assert.throws(() => toPythonPattern(/[a\p{L}]/u), /no such class/)
})

test('every match of a pattern holds one of its cues', () => {
  assert.deepEqual(cuesOf(/^Just a moment|x(?:alpha|gamma)(?:optional)?/), ['moment', 'alpha', 'gamma'])
  assert.deepEqual(cuesOf(/word|\d+/), [])
})
