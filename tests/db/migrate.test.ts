import assert from 'node:assert/strict'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { test } from 'node:test'
import { assertNoAdvice } from '../../scripts/db/advisors.ts'
import { assertNoDrift } from '../../scripts/db/drift.ts'
import { createMigration } from '../../scripts/db/migrate.ts'
import { runPgTap } from '../../scripts/db/pgtap.ts'
import { withScratchDatabase } from '../../scripts/db/scratch.ts'
import { TYPES_FILE } from '../../scripts/db/types.ts'
import { tempProject } from '../support/temp-project.ts'

const BASE = `
  create schema partitions;
  create table public.events (at date not null) partition by range (at);
  create function public.on_sign_up() returns trigger language plpgsql as 'begin return new; end';
  revoke all on function public.on_sign_up from public;`

const project = tempProject({
  'supabase/schemas/10_base/events.sql': BASE,
  'supabase/migrations/20260101000000_base.sql': BASE,
  // A data step that makes a partition, as maintenance does at run time.
  'supabase/migrations/20260101000001_partition.sql': `
    create table partitions.events_2026 partition of public.events for values from ('2026-01-01') to ('2027-01-01');`,
  'supabase/schemas/20_changes/changes.sql': `
    create extension pg_trgm with schema extensions;
    create table public.tags (name text);
    grant execute on function public.on_sign_up to authenticated;
    create trigger on_sign_up after insert on auth.users for each row execute function public.on_sign_up();
    create policy "Members read photos" on storage.objects for select using (bucket_id = 'photos');`,
})

test('a table, a function grant, a trigger on auth.users and a storage policy are drift; a partition is not', async () => {
  await assert.rejects(assertNoDrift(project.path), ({ message }) => {
    assert.match(message, /CREATE TABLE "?public"?\."?tags/)
    assert.match(message, /GRANT EXECUTE ON FUNCTION .*on_sign_up.* TO "?authenticated/)
    assert.match(message, /CREATE TRIGGER on_sign_up/)
    assert.match(message, /CREATE POLICY "Members read photos"/)
    assert.doesNotMatch(message, /DROP|events_2026/)
    return true
  })
})

test('migrate writes a migration that ends the drift, and types, which can drift too', async () => {
  assert.match(await createMigration('add_tags', project.path), /migrations\/\d{14}_add_tags\.sql$/)
  assert.match(readFileSync(join(project.path, TYPES_FILE), 'utf8'), /tags"?: \{/)
  project.write(TYPES_FILE, '// edited by hand')
  await assert.rejects(assertNoDrift(project.path), /database.types.ts is out of date/)
})

test('a fault in a schema file is given with its line', async () => {
  const broken = tempProject({ 'supabase/schemas/a.sql': 'select 1;\n\ncreate tabel x ();' })
  const loading = withScratchDatabase('schemas', async () => {}, broken.path)
  await assert.rejects(loading, /supabase\/schemas\/a.sql:3: syntax error/)
})

test('the advisors and pgTAP fail on planted faults', async (t) => {
  const plan = (body) => `begin; select plan(2); ${body}; select * from finish(); rollback;`
  project.write(
    'supabase/tests/000-setup.sql',
    `create table public.ready (); select plan(1); select pass();`,
  )
  project.write('supabase/tests/a/good.test.sql', plan(`select has_table('ready'); select pass()`))
  project.write('supabase/tests/b/wrong.test.sql', plan('select pass(); select is(1, 2)'))
  project.write('supabase/tests/b/error.test.sql', plan('select pass(); select 1 / 0'))
  project.write('supabase/schemas/30_open.sql', 'grant select on public.tags to anon;')
  t.mock.method(console, 'log', () => {})
  const check = async (url) => {
    await assert.rejects(assertNoAdvice(url, project.path), /rls_disabled_in_public/)
    assert.deepEqual(await runPgTap(url, project.path), { passed: 5, failed: 2 })
    await assert.rejects(runPgTap(url, project.path, ['/no/such.sql']), /no pgTAP test at/)
  }
  await withScratchDatabase('schemas', check, project.path)
})
