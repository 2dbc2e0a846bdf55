import assert from 'node:assert/strict'
import { test } from 'node:test'
import { unmergedFiles } from '../../scripts/guardrails/project.ts'
import { readFiles, secretsIn, secretsInBundle } from '../../scripts/guardrails/secrets.ts'
import { localSetting, ROOT } from '../../scripts/stack/project.ts'
import { SECRET_KEY, tempRepository } from './repository.ts'

function jwt(claims) {
  const parts = [{ alg: 'HS256' }, claims, 'signature']
  return parts.map((part) => Buffer.from(JSON.stringify(part)).toString('base64url')).join('.')
}

const databaseUrl = (password, host) =>
  ['postgresql:', `postgres:${password}@${host}:5432/postgres`].join('//')

test('each kind of secret is found with its line, and is not printed', async () => {
  for (const [kind, secret] of [
    ['Supabase secret key', SECRET_KEY],
    ['tenant key', `rok_${'Ab3-'.repeat(11)}`],
    ['database URL', databaseUrl('Tr0ub4dor', 'db.abc.supabase.co')],
    ['database URL', databaseUrl('Tr0ub4dor', 'localhost.abc.co')],
    // Base64 spells the role in three ways, by its offset.
    ...['a', 'ab', 'abc'].map((ref) => ['service-role JWT', jwt({ ref, role: 'service_role' })]),
  ]) {
    for (const path of ['src/a.ts', '.env.local']) {
      const faults = await secretsIn([{ path, content: `\nKEY="${secret}"` }])
      assert.equal(faults.length, 1, secret)
      assert.ok(faults[0].startsWith(`${path}:2:`) && faults[0].includes(kind), faults[0])
      assert.ok(!faults[0].includes(secret.slice(0, 30)), faults[0])
    }
  }
  assert.equal((await secretsIn([{ path: '.env.production', content: 'METRICS_TOKEN=abc' }])).length, 1)
})

test('local values, public keys and placeholders may be committed', async () => {
  const content = [
    jwt({ role: 'anon' }),
    ...['[YOUR-PASSWORD]', '…'].map((mark) => databaseUrl(mark, 'db.abc.co')),
  ].join('\n')
  assert.deepEqual(await secretsIn([...readFiles(ROOT, ['.env.local']), { path: 'README.md', content }]), [])
})

test('a bundle may hold the publishable key, and no secret, not even a local one', async () => {
  const bundleWith = async (value) =>
    (await secretsInBundle([{ path: 'main.js', content: `var k="${value}"` }])).join()
  assert.equal(await bundleWith(localSetting('SUPABASE_PUBLISHABLE_KEY')), '')
  assert.match(await bundleWith(SECRET_KEY), /main\.js:1: .*secret key/)
  for (const name of [
    'SUPABASE_SECRET_KEY',
    'SUPABASE_DB_URL',
    'METRICS_TOKEN',
    'REVIEWOPS_CREDENTIAL_KEYS',
  ]) {
    assert.match(await bundleWith(localSetting(name)), new RegExp(`holds ${name}`))
  }
})

test('a secret that a later commit of the branch removed is still found', async () => {
  const project = tempRepository()
  project.merge()
  for (const content of [SECRET_KEY, 'gone']) {
    project.write('key.txt', content)
    project.commit()
  }
  assert.match((await secretsIn(unmergedFiles(project.path))).join(), /^commit \w+, key\.txt:1:/)
})
