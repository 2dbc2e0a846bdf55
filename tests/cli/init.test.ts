import assert from 'node:assert/strict'
import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { test } from 'node:test'
import { buildSync } from 'esbuild'
import { withDatabase } from '../../scripts/bench/fleet.ts'
import { withScratchDatabase } from '../../scripts/db/scratch.ts'
import { reviewops } from '../support/cli.ts'
import { folderWith } from '../support/folder.ts'

const THEIRS = {
  'supabase/config.toml': 'project_id = "theirs"\n',
  'supabase/migrations/20990101000000_todos.sql': 'create table public.todos (id integer);',
  'supabase/functions/_shared/http/validate.ts': 'export const theirs = true\n',
}

const init = async (folder) => JSON.parse((await reviewops(['init', folder, '--json'])).stdout)

test('adds to an existing Supabase project, changing none of its files', async (t) => {
  const folder = folderWith(t, THEIRS)
  assert.partialDeepStrictEqual(await init(folder), { project: 'existing', nameClashes: [] })
  for (const [path, content] of Object.entries(THEIRS))
    assert.equal(readFileSync(join(folder, path), 'utf8'), content)
  assert.match(
    readFileSync(join(folder, 'supabase/reviewops.config.toml'), 'utf8'),
    /\[functions.ingest]\nverify_jwt = false/,
  )
  assert.deepEqual((await init(folder)).written, [], 'a second run adds nothing')

  const entryPoints = ['ingest', 'api', 'metrics', 'maintenance'].map((name) =>
    join(folder, 'supabase/functions', name, 'index.ts'),
  )
  const { errors } = buildSync({
    entryPoints,
    bundle: true,
    packages: 'external',
    platform: 'node',
    outdir: folder,
    write: false,
  })
  assert.deepEqual(errors, [], 'the functions find their shared code')

  assert.equal(readdirSync(join(folder, 'supabase/migrations')).sort()[0], '20990101000000_todos.sql')
  const query = (db) =>
    db.query('select count(*)::integer from public.platforms left join public.todos on false')
  const { rows } = await withScratchDatabase('migrations', (url) => withDatabase(url, query), folder)
  assert.deepEqual(rows, [{ count: 4 }])
})

test('names the tables that both sides create', async (t) => {
  const folder = folderWith(t, {
    'supabase/migrations/1_people.sql': 'CREATE TABLE IF NOT EXISTS "profiles" ();',
  })
  assert.deepEqual((await init(folder)).nameClashes, ['public.profiles'])
})

test('writes nothing when it would have to overwrite', async (t) => {
  for (const files of [
    { ...THEIRS, 'supabase/functions/api/index.ts': 'theirs' },
    { 'package.json': '{}' },
  ]) {
    const folder = folderWith(t, files)
    const { code, stderr } = await reviewops(['init', folder])
    assert.equal(code, 1)
    assert.ok(stderr.includes(Object.keys(files).at(-1)))
    assert.equal(existsSync(join(folder, 'supabase/schemas')), false)
  }
})
