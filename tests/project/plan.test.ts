import assert from 'node:assert/strict'
import { mkdirSync, rmdirSync } from 'node:fs'
import { join } from 'node:path'
import { test } from 'node:test'
import * as fc from 'fast-check'
import { comparable, mapFiles } from '../../src/cli/project/files.ts'
import { applyWrites, finishWrites } from '../../src/cli/project/journal.ts'
import { UpgradePlan } from '../../src/cli/project/plan.ts'
import { filesIn, folderWith, writeFiles } from '../support/folder.ts'

const text = (name, edits = {}) =>
  Array.from({ length: 9 }, (_, i) => `${edits[i] ?? `const ${name}${i} = ${i}`}\n`).join('')
const crlf = (content) => content.replaceAll('\n', '\r\n')
const asFiles = (files) => new Map(Object.entries(files))
const plan = (folder, base, ours) =>
  new UpgradePlan(folder, mapFiles(asFiles(base), comparable), asFiles(ours))

/** Upgrades a folder of `yours`, and checks that doing so again writes nothing. */
function upgrade(t, base, yours, ours) {
  const folder = folderWith(t, yours)
  const { writes, changes } = plan(folder, base, ours)
  applyWrites(folder, writes)
  const again = plan(folder, ours, ours)
  assert.equal(again.writes.size, 0)
  const actions = (list) => Object.fromEntries(list.map(({ path, action }) => [path, action]))
  return { files: filesIn(folder), actions: actions(changes), remaining: actions(again.changes) }
}

test('untouched files are replaced, moved and removed, whatever their line ends', (t) => {
  const base = { 'a.ts': text('a'), 'old/b.ts': text('b'), 'c.ts': text('c') }
  const ours = { 'a.ts': text('a', { 1: 'ours' }), 'new/bee.ts': text('b'), 'd.sql': 'd' }
  const { files, actions } = upgrade(t, base, { ...base, 'a.ts': crlf(base['a.ts']) }, ours)
  assert.deepEqual(files, { ...ours, 'a.ts': crlf(ours['a.ts']) })
  assert.deepEqual(actions, {
    'a.ts': 'replaced',
    'new/bee.ts': 'moved',
    'c.ts': 'removed',
    'd.sql': 'added',
  })
})

test("an edit follows its file, and the owner's imports follow theirs", (t) => {
  const base = { 'api/a.ts': `import { b } from './b.ts'\n${text('a')}`, 'api/b.ts': text('b') }
  const yours = {
    ...base,
    'api/a.ts': crlf(
      `import { b } from './b.ts'\nimport { m } from './mine.ts'\n${text('a', { 7: 'caf\xe9' })}`,
    ),
    'api/mine.ts': "import { b } from './b.ts'\n",
  }
  const ours = {
    'api/logs/routes.ts': `import { b, c } from '../../http/b.ts'\n${text('a', { 2: 'ours' })}`,
    'http/b.ts': text('b'),
  }
  assert.deepEqual(upgrade(t, base, yours, ours).files, {
    'api/logs/routes.ts': crlf(
      `import { b, c } from '../../http/b.ts'\nimport { m } from '../mine.ts'\n${text('a', { 2: 'ours', 7: 'caf\xe9' })}`,
    ),
    'api/mine.ts': "import { b } from '../http/b.ts'\n",
    'http/b.ts': text('b'),
  })
})

test('what the owner deleted stays deleted, though it moves or its folder grows', (t) => {
  const base = { 'kept.ts': 'k', 'a.ts': text('a'), 'bench/b.ts': text('b') }
  const ours = { ...base, 'moved/a.ts': text('a'), 'bench/more/c.ts': text('c') }
  delete ours['a.ts']
  assert.deepEqual(upgrade(t, base, { 'kept.ts': 'k' }, ours).files, { 'kept.ts': 'k' })
})

test('every kind of conflict keeps both sides, and is named', (t) => {
  const base = { 'a.ts': text('a'), 'gone.ts': text('g'), 'used.ts': text('u'), 'logo.png': '\0base' }
  const yours = {
    ...base,
    'a.ts': text('a', { 4: 'yours' }),
    'gone.ts': text('g', { 4: 'yours' }),
    'logo.png': '\0yours',
    'taken.sql': 'yours',
    'mine.ts': "import './used.ts'",
  }
  const ours = { 'a.ts': text('a', { 4: 'ours' }), 'logo.png': '\0ours', 'taken.sql': 'ours' }
  const { files, actions, remaining } = upgrade(t, base, yours, ours)
  const marked = '<<<<<<< yours\nyours\n||||||| before\nconst a4 = 4\n=======\nours\n>>>>>>> reviewops'
  delete yours['used.ts']
  assert.deepEqual(files, {
    ...yours,
    'a.ts': text('a', { 4: marked }),
    'logo.png.reviewops-new': '\0ours',
    'taken.sql.reviewops-new': 'ours',
  })
  for (const path of Object.keys(yours)) assert.equal(actions[path], 'conflict', path)
  assert.deepEqual(remaining, { 'a.ts': 'conflict', 'logo.png': 'conflict', 'taken.sql': 'conflict' })
})

test('an interrupted run is finished, around a file that was edited meanwhile', (t) => {
  const base = { 'a.ts': text('a'), 'b.ts': text('b'), 'c.ts': text('c'), 'd.ts': text('d') }
  const ours = { 'a.ts': 'a', 'b.ts': 'b', 'c.ts': 'c', 'moved/d.ts': text('d') }
  const folder = folderWith(t, base)
  const obstacle = join(folder, 'b.ts.reviewops-partial')
  mkdirSync(obstacle)
  assert.throws(() => applyWrites(folder, plan(folder, base, ours).writes), /EISDIR/)
  rmdirSync(obstacle)
  writeFiles(folder, { 'c.ts': 'meanwhile' })
  assert.deepEqual(finishWrites(folder), ['c.ts'])
  assert.deepEqual(filesIn(folder), { ...ours, 'c.ts': 'meanwhile', 'c.ts.reviewops-new': 'c' })
})

test('no line that either side wrote is lost', (t) => {
  const line = fc.option(fc.nat(8), { freq: 3 })
  const fate = fc.constantFrom('stays', 'moves', 'goes', 'moves onto yours')
  const file = fc.record({ yourLine: line, ourLine: line, fate, isCrlf: fc.boolean() })
  const property = fc.property(fc.array(file, { maxLength: 6 }), (cases) => {
    const [base, yours, ours] = [{}, {}, {}]
    for (const [i, { yourLine, ourLine, fate, isCrlf }] of cases.entries()) {
      const [name, moved] = [`f${i}.ts`, `moved/g${i}.ts`]
      base[name] = text(`f${i}_`)
      yours[name] = (isCrlf ? crlf : String)(text(`f${i}_`, { [yourLine]: `written by you in ${i}` }))
      if (fate === 'moves onto yours') yours[moved] = `written by you as ${i}\n`
      if (fate === 'goes') continue
      ours[fate === 'stays' ? name : moved] = text(`f${i}_`, { [ourLine]: `written by us in ${i}` })
    }
    const written = (files) =>
      Object.values(files)
        .join('')
        .match(/written.*\d/g) ?? []
    assert.deepEqual(
      written(upgrade(t, base, yours, ours).files).sort(),
      [...written(yours), ...written(ours)].sort(),
    )
  })
  fc.assert(property, { seed: 1, numRuns: 60 })
})
