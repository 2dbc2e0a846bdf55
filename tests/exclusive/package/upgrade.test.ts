import assert from 'node:assert/strict'
import { spawnSync } from 'node:child_process'
import { readFileSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { test } from 'node:test'
import { buildSync } from 'esbuild'
import { withScratchDatabase } from '../../../scripts/db/scratch.ts'
import { migrationFaults } from '../../../scripts/guardrails/migrations.ts'
import { FIRST_RELEASE } from '../../../scripts/package/full.ts'
import { withClient } from '../../../scripts/stack/postgres/server.ts'
import { functionNames, localCli, ROOT } from '../../../scripts/stack/project.ts'
import { unpack } from '../../../src/cli/project/files.ts'
import { packRecord, RECORD_FILE, readRecord } from '../../../src/cli/project/record.ts'
import { filesIn, folderWith, writeFiles } from '../../support/folder.ts'

const RELEASED = Object.fromEntries(unpack(readFileSync(join(ROOT, FIRST_RELEASE))).full)
const OWN_MIGRATION = {
  'supabase/migrations/20990101000000_todos.sql': 'create table public.todos (id int);',
}

function reviewops(...args) {
  const command = [join(ROOT, 'bin/reviewops.js'), ...args, '--json']
  const { status, stdout, stderr } = spawnSync(process.execPath, command, { encoding: 'utf8' })
  return { status, ...JSON.parse(stdout || stderr) }
}

function assertFunctionsBundle(folder) {
  const entryPoints = functionNames(folder).map((name) =>
    join(folder, 'supabase/functions', name, 'index.ts'),
  )
  assert.ok(entryPoints.length >= 4)
  buildSync({
    entryPoints,
    bundle: true,
    packages: 'external',
    platform: 'node',
    outdir: folder,
    write: false,
  })
}

/** The first release's files as its `init` placed them in another project, whose own _shared was in the way. */
function releasedAsGuest() {
  const placed = Object.entries(RELEASED)
    .filter(
      ([path]) => /^supabase\/(schemas|migrations|functions)\//.test(path) && !path.endsWith('.test.ts'),
    )
    .map(([path, content]) => [
      path
        .replace('/schemas/', '/schemas/reviewops/')
        .replace(/\/20261221(\d+)_/, '/20261222$1_reviewops_')
        .replace('/_shared/', '/_reviewops/'),
      path.includes('/functions/') ? content.replaceAll('/_shared/', '/_reviewops/') : content,
    ])
  return Object.fromEntries(placed)
}

test('an untouched project of the first release becomes what `init --full` writes', (t) => {
  const [old, fresh] = [folderWith(t, RELEASED), folderWith(t)]
  const planned = reviewops('upgrade', old, '--dry-run')
  assert.deepEqual(filesIn(old), RELEASED)
  assert.partialDeepStrictEqual(reviewops('upgrade', old), { status: 0, changes: planned.changes })
  reviewops('init', fresh, '--full')
  const [upgraded, written] = [filesIn(old), filesIn(fresh)]
  // The first release's images are remembered by their digests, which stand in for them here.
  const differing = Object.keys({ ...upgraded, ...written }).filter(
    (path) => upgraded[path] !== written[path],
  )
  assert.deepEqual(
    differing.filter((path) => !path.includes('.png')),
    [],
  )
})

test("edits survive, and the new migrations follow the owner's into a database with data", async (t) => {
  const schema = 'supabase/schemas/20_accounts/01_platforms.sql'
  const manifest = JSON.parse(RELEASED['package.json'])
  manifest.dependencies.mine = '1.0.0'
  const texts = Object.entries(RELEASED).filter(([path]) => !/\.png$|^scripts\/bench\//.test(path))
  const folder = folderWith(t, {
    ...Object.fromEntries(texts.map(([path, text]) => [path, text.replaceAll('\n', '\r\n')])),
    ...OWN_MIGRATION,
    [schema]: `${RELEASED[schema]}-- Ours alone.\n`,
    'package.json': JSON.stringify(manifest, null, 2),
    'supabase/config.toml': `${RELEASED['supabase/config.toml']}\n[functions.mine]\nverify_jwt = true\n`,
    'supabase/functions/mine/index.ts': "export * from '../_shared/paging.ts'\n",
  })
  const upgradeAndPush = async (url) => {
    await withClient(url, (db) => db.query("insert into public.organizations (name) values ('Kept')"))
    assert.partialDeepStrictEqual(reviewops('upgrade', folder), { status: 0 })
    await localCli(['db', 'push', `--remote=${url}`, '--yes'], folder)
    return withClient(url, (db) =>
      db.query(`select name, (select count(*)::int from supabase_migrations.schema_migrations) as applied
                from public.organizations`),
    )
  }
  const { rows } = await withScratchDatabase('migrations', upgradeAndPush, folder)
  assert.deepEqual(rows, [{ name: 'Kept', applied: readRecord(folder).migrations.size + 1 }])

  const files = filesIn(folder)
  assert.ok(Object.values(files).some((text) => text.endsWith('-- Ours alone.\n')))
  assert.equal(JSON.parse(files['package.json']).dependencies.mine, '1.0.0')
  assert.match(files['supabase/config.toml'], /\[functions.mine]\nverify_jwt = true/)
  assert.ok(!Object.keys(files).some((path) => path.startsWith('scripts/bench/')))
  assert.deepEqual(migrationFaults(folder, {}), [])
  assertFunctionsBundle(folder)
  assert.deepEqual(reviewops('upgrade', folder).changes, [])
  assert.deepEqual(filesIn(folder), files)
})

test('in a project that was there before, only what is ours changes', (t) => {
  const theirs = {
    ...OWN_MIGRATION,
    'package.json': '{}',
    'supabase/config.toml': 'project_id = "theirs"\n',
    'supabase/functions/_shared/errors.ts': 'export const theirs = true\n',
  }
  const folder = folderWith(t, { ...releasedAsGuest(), ...theirs })
  assert.match(reviewops('init', folder).error.message, /reviewops upgrade/)
  assert.equal(reviewops('upgrade', folder).status, 0)
  const files = filesIn(folder)
  assert.partialDeepStrictEqual(files, theirs)
  const isOurs = (path) => /reviewops|^supabase\/functions\/[a-z]/.test(path)
  assert.deepEqual(
    Object.keys(files)
      .filter((path) => !isOurs(path))
      .sort(),
    Object.keys(theirs).sort(),
  )
  const migrations = Object.keys(files)
    .filter((path) => path.includes('/migrations/'))
    .sort()
  assert.equal(migrations[8], Object.keys(OWN_MIGRATION)[0])
  assert.equal(migrations.length, readRecord(folder).migrations.size + 1)
  assertFunctionsBundle(folder)
  assert.deepEqual(reviewops('upgrade', folder).changes, [])
})

test('a slim project is upgraded from its record, and can take the rest', (t) => {
  const folder = folderWith(t)
  reviewops('init', folder)
  const fresh = filesIn(folder)
  assert.deepEqual(reviewops('upgrade', folder).changes, [])

  const record = readRecord(folder)
  const recordWith = (changes) => writeFiles(folder, { [RECORD_FILE]: packRecord({ ...record, ...changes }) })
  const earlier = `-- Since dropped.\n${fresh['supabase/seed.sql']}`
  recordWith({ files: new Map(record.files).set('supabase/seed.sql', earlier) })
  writeFiles(folder, { 'supabase/seed.sql': `${earlier}-- Mine.\n` })
  assert.deepEqual(reviewops('upgrade', folder).changes, [{ action: 'merged', path: 'supabase/seed.sql' }])
  assert.equal(filesIn(folder)['supabase/seed.sql'], `${fresh['supabase/seed.sql']}-- Mine.\n`)

  recordWith({ version: '99.0.0' })
  assert.match(reviewops('upgrade', folder).error.message, /a later ReviewOps/)
  rmSync(join(folder, RECORD_FILE))
  assert.match(reviewops('upgrade', folder).error.message, /is missing/)

  recordWith({})
  assert.equal(reviewops('upgrade', folder, '--full').status, 0)
  const paths = Object.keys(filesIn(folder))
  assert.ok(paths.includes('src/index.ts') && !paths.some((path) => path.startsWith('vendor/')))
})

test('a folder that init did not make is left alone', (t) => {
  const folder = folderWith(t, OWN_MIGRATION)
  assert.match(reviewops('upgrade', folder).error.message, /is not a project/)
  assert.deepEqual(filesIn(folder), OWN_MIGRATION)
})
