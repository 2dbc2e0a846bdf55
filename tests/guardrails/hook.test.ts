import assert from 'node:assert/strict'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { test } from 'node:test'
import { installHook } from '../../scripts/guardrails/install-hook.ts'
import { SECRET_KEY, tempRepository } from './repository.ts'

const project = tempRepository()
const COPIED = ['.githooks', '.secretlintrc.json', '.squawk.toml', '.env.local', 'package.json', 'src/cli']
for (const path of [
  ...COPIED,
  'scripts/db',
  'scripts/guardrails',
  'scripts/programs',
  'scripts/stack',
  'supabase/schemas',
  'supabase/functions/_shared',
])
  project.copy(path)
project.commit()
installHook(project.path)

/** Stages `content`, leaves something harmless in the working tree, and returns why the commit was refused. */
function refusalOf(path, content) {
  project.write(path, content)
  project.git('add', path)
  project.write(path, '-- harmless')
  const { status, stderr } = project.git('commit', '--message', 'Plant a fault')
  project.git('reset', '--hard')
  assert.equal(status, 1)
  return stderr
}

test('the hook refuses a staged secret, migration or table that is at fault', () => {
  assert.match(refusalOf('my notes é.md', SECRET_KEY), /my notes é\.md:1: .*secret key/)
  assert.match(
    refusalOf('supabase/migrations/20260101000000_a.sql', 'drop table a;'),
    /_a\.sql:1: .*ban-drop-table/,
  )
  assert.match(
    refusalOf('supabase/schemas/99_notes.sql', 'create table public.notes ();'),
    /public\.notes has no row level/,
  )
})

test('a fault that is not staged does not stop a commit', () => {
  project.write('notes.md', 'harmless')
  project.git('add', 'notes.md')
  project.write('notes.md', SECRET_KEY)
  const { status, stderr } = project.git('commit', '--message', 'Add notes')
  assert.equal(status, 0, stderr)
})

test("installing twice is harmless, and someone else's hooks are left alone", () => {
  assert.equal(installHook(project.path), join(project.path, '.git/hooks/pre-commit'))

  const other = tempRepository()
  other.write('.git/hooks/pre-commit', 'echo mine')
  assert.throws(() => installHook(other.path), /exists\. Add this line.*\.githooks\/pre-commit/s)
  assert.equal(readFileSync(join(other.path, '.git/hooks/pre-commit'), 'utf8'), 'echo mine')
  other.git('config', 'core.hooksPath', '.husky')
  assert.throws(() => installHook(other.path), /another tool keeps the hooks/)
})
