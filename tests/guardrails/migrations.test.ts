import assert from 'node:assert/strict'
import { rmSync } from 'node:fs'
import { join } from 'node:path'
import { test } from 'node:test'
import { unapprovedStatements } from '../../scripts/guardrails/destructive.ts'
import { migrationFaults, releaseMigrations } from '../../scripts/guardrails/migrations.ts'
import { checksum, RELEASED_FILE, readRelease } from '../../scripts/guardrails/released.ts'
import { tempProject } from '../support/temp-project.ts'
import { tempRepository } from './repository.ts'

const FIRST = 'supabase/migrations/20260102000000_first.sql'
const check = (sql) => unapprovedStatements('m.sql', sql).join('\n')
const faultsOf = (project) => migrationFaults(project.path).join('\n')

test('a destructive or table-locking statement needs approval, and is given with its line', () => {
  for (const statement of [
    'drop table public.shops',
    'alter table public.shops drop column name',
    'alter table public.shops rename column name to title',
    'alter table public.shops alter column name type varchar(5)',
    'alter table public.shops alter column name set not null',
    'alter table public.shops add constraint c check (name is not null)',
    'alter table public.shops set unlogged',
    'create index on public.shops (name)',
    'drop extension pg_trgm cascade',
    'TRUNCATE public.shops',
    'delete from public.shops',
    'with gone as (delete from public.shops returning id) select count(*) from gone',
    'update public.shops set name = (select name from t where true)',
    'lock table public.shops',
    'vacuum full public.shops',
    'do $$ begin drop table public.shops; end $$',
  ]) {
    assert.match(check(`-- 가게\nselect 1;\n${statement};`), /^m\.sql:3: .*APPROVED-DESTRUCTIVE/s, statement)
    assert.equal(check(`-- APPROVED-DESTRUCTIVE: unused since May\n${statement};`), '', statement)
  }
})

test('an approval is a comment with a reason', () => {
  for (const line of [
    '-- APPROVED-DESTRUCTIVE:',
    '-- APPROVED-DESTRUCTIVE: <reason>',
    "select '\n-- APPROVED-DESTRUCTIVE: in a string\n';",
    '-- squawk-ignore ban-drop-table',
  ]) {
    assert.match(check(`${line}\ndrop table public.shops;`), /ban-drop-table/, line)
  }
  assert.match(check('-- APPROVED-DESTRUCTIVE: a reason\ndrop tabel x;'), /m\.sql:2: .*syntax-error/)
})

test('additions, and destructive words that are only text, pass', () => {
  const sql = `
    -- drop table public.shops;
    create table public.notes (id int primary key, shop_id uuid references public.shops on delete cascade);
    create index on public.notes (shop_id);
    alter table public.shops add column is_open boolean not null default true;
    update public.shops set name = 'truncate x; drop table y' where name is null;
    create function private.forget() returns void language sql as $$ delete from public.notes where id = 1 $$;`
  assert.equal(check(sql), '')
})

test('a misnamed migration is caught', () => {
  for (const name of [
    'add.sql',
    '2026_add.sql',
    '20260230000000_add.sql',
    '20260101000000_Add-It.sql',
    '20260101000000_add.SQL',
  ]) {
    assert.match(faultsOf(tempProject({ [`supabase/migrations/${name}`]: 'select 1;' })), /misnamed/, name)
  }
  const twins = tempProject({ [FIRST]: '', [FIRST.replace('first', 'twin')]: '' })
  assert.match(faultsOf(twins), /same version/)
})

for (const [how, make, release] of [
  ['recorded, in a project with no git', tempProject, (project) => releaseMigrations(project.path)],
  ['merged to origin/main', tempRepository, (project) => project.merge()],
]) {
  test(`once ${how}, a migration cannot be edited, removed or preceded`, () => {
    const project = make({ [FIRST]: 'select 1;\n' })
    release(project)
    project.write(FIRST, 'select 1;\r\n')
    project.write('supabase/migrations/20260103000000_later.sql', 'select 2;')
    assert.equal(faultsOf(project), '')

    project.write(FIRST, 'select 3;\n')
    assert.match(faultsOf(project), /first\.sql: edited after release/)
    assert.match(releaseMigrations(project.path).join(), /edited after release/)
    rmSync(join(project.path, FIRST))
    assert.match(faultsOf(project), /first\.sql: removed or renamed/)
    project.write('supabase/migrations/20260101000000_earlier.sql', 'select 0;')
    assert.match(faultsOf(project), /earlier\.sql: out of order/)
  })
}

test('a released migration may get the one guard that is on record with its reason', () => {
  const project = tempRepository({ [FIRST]: 'select 1;' })
  releaseMigrations(project.path)
  project.merge()
  const { migrations } = readRelease(project.path)
  const record = (reason) => {
    const guarded = { [Object.keys(migrations)[0]]: { checksum: checksum('select 1 where true;'), reason } }
    project.write(RELEASED_FILE, JSON.stringify({ version: 1, migrations, guarded }))
    return { migrations, guarded }
  }
  project.write(FIRST, 'select 1 where true;')
  record(' ')
  assert.match(faultsOf(project), /guarded with no reason/)
  const recorded = record('It failed on Tuesdays.')
  assert.deepEqual(releaseMigrations(project.path), [])
  assert.deepEqual(readRelease(project.path), recorded)
  project.write(FIRST, 'select 2;')
  assert.match(faultsOf(project), /edited after release/)
})

test('a partition that `supabase db diff` took for schema is caught', () => {
  const sql = `CREATE TABLE "partitions"."operation_logs_2026_04" PARTITION OF "public"."operation_logs"
    FOR VALUES FROM ('2026-04-01') TO ('2026-05-01');`
  assert.match(check(sql), /npm run db -- migrate \(declares-partition\)/)
})

test('a shallow clone knows what is released', () => {
  const origin = tempRepository({ [FIRST]: 'select 1;' })
  origin.write('README.md', 'A second commit')
  origin.commit()
  origin.git('branch', '--move', 'main')
  origin.git('clone', '--depth', '1', `file://${origin.path}`, 'clone')
  const clone = { path: join(origin.path, 'clone') }
  assert.equal(faultsOf(clone), '')
  origin.write(`clone/${FIRST}`, 'select 2;')
  assert.match(faultsOf(clone), /edited after release/)
})

test('a migration that is only committed may still be edited', () => {
  const project = tempRepository({ [FIRST]: 'select 1;' })
  project.write(FIRST, 'select 2;')
  assert.equal(faultsOf(project), '')
})
