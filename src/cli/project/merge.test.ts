import assert from 'node:assert/strict'
import { test } from 'node:test'
import { mergeFile } from './merge.ts'

test("package.json is merged by key, and a value that both changed stays the owner's", () => {
  const json = (dependencies) => `${JSON.stringify({ dependencies }, null, '\t')}\n`
  const merged = mergeFile(
    'package.json',
    json({ gone: '1', pg: '1', reviewops: 'file:vendor/1.tgz', zod: '1' }),
    json({ gone: '1', mine: '1', pg: '3', reviewops: 'file:../new.tgz', zod: '1' }),
    json({ added: '1', pg: '2', reviewops: 'file:vendor/2.tgz', zod: '2' }),
  )
  assert.deepEqual(merged, {
    text: json({ added: '1', mine: '1', pg: '3', reviewops: 'file:vendor/2.tgz', zod: '2' }),
    isClean: true,
    notes: ['dependencies.pg stays "3", as you set it. This release has "2"'],
  })
})

const CONFIG = '# Ports\n[api]\nport = 1\nrows = 1\n'
const mergeConfig = (yours, ours) => mergeFile('supabase/config.toml', CONFIG, yours, ours)

test('config.toml takes changes to neighbouring lines', () => {
  const merged = mergeConfig(CONFIG.replace('port = 1', 'port = 2'), CONFIG.replace('rows = 1', 'rows = 3'))
  assert.deepEqual(merged, { text: '# Ports\n[api]\nport = 2\nrows = 3\n', isClean: true })
})

test('what both sides append to config.toml stays in its own table', () => {
  const [key, table] = ['tls = true\n', '\n[functions.new]\nverify_jwt = false\n']
  for (const [yours, ours] of [
    [key, table],
    [table, key],
  ]) {
    assert.deepEqual(mergeConfig(CONFIG + yours, CONFIG + ours), {
      text: CONFIG + key + table,
      isClean: true,
    })
  }
})

test('config.toml is never merged into something else than both sides meant', () => {
  assert.equal(mergeConfig(`${CONFIG}tls = true\n`, `${CONFIG}tls = false\n`).isClean, false)
  assert.equal(mergeConfig(`[db]\na = 1\n${CONFIG}`, `${CONFIG}[db]\nb = 1\n`), undefined)
})

test('lines added at the end are kept beside a last line that we changed', () => {
  const merged = mergeFile('a.sql', 'a\nb\n', 'a\nb\nyours\n', 'a\nours\n')
  assert.deepEqual(merged, { text: 'a\nours\nyours\n', isClean: true })
})

test('a list takes what both sides append', () => {
  assert.equal(mergeFile('.gitignore', 'a\n', 'a\nyours\n', 'a\nours\n').text, 'a\nours\nyours\n')
})

test("the lock takes our versions whole, and keeps the owner's packages", () => {
  const locked = (version, flags) => ({ version, integrity: `sha512-${version}`, ...flags })
  const { text } = mergeFile(
    'package-lock.json',
    JSON.stringify({ packages: { pg: locked('1') } }),
    JSON.stringify({ packages: { mine: locked('1'), pg: locked('1', { peer: true }) } }),
    JSON.stringify({ packages: { pg: locked('2') } }),
  )
  assert.deepEqual(JSON.parse(text).packages, { mine: locked('1'), pg: locked('2') })
})
