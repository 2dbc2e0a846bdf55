import assert from 'node:assert/strict'
import { test } from 'node:test'
import { functionNames } from '../../scripts/stack/project.ts'
import { withDatabaseSettings } from '../../src/cli/deploy/database-settings.ts'
import { deployFunctions, setSecrets } from '../../src/cli/deploy/edge-functions.ts'
import { smokeCheck } from '../../src/cli/deploy/smoke-check.ts'
import { platformFindings, postgresFindings } from '../../src/cli/doctor/platform.ts'
import { SUPABASE_ROOTS } from '../../supabase/functions/_shared/postgres/supabase-roots.ts'
import { tempProject } from '../support/temp-project.ts'
import { HOSTED, managementApi } from './management-api.ts'

const api = await managementApi()
const { url, posted } = api
const project = tempProject()
project.copy('supabase/functions')
Object.assign(process.env, api.cliVariables)
const hosted = { ...HOSTED, managementUrl: url }

test('secrets arrive exactly as they were written', async () => {
  const settings = {
    REVIEWOPS_A: `it's "quoted" # $HOME \${HOME} = \\ 한글`,
    REVIEWOPS_B: 'two\nlines',
    REVIEWOPS_C: 'a\\n$',
  }
  await setSecrets(settings, hosted, project.path)
  const [{ token, body }] = posted(`/v1/projects/${hosted.projectRef}/secrets`)
  assert.equal(token, `Bearer ${hosted.accessToken}`)
  assert.deepEqual(Object.fromEntries(JSON.parse(body).map(({ name, value }) => [name, value])), settings)
})

test('each function is uploaded with its deno.json and the shared code, and with verify_jwt off', async () => {
  await deployFunctions(hosted, project.path)
  for (const name of functionNames(project.path)) {
    const [{ body }] = posted(`/functions/deploy?slug=${name}`)
    assert.match(body, /"verify_jwt":false/)
    assert.ok(body.includes(`filename="supabase/functions/${name}/deno.json"`))
    assert.ok(body.includes('filename="supabase/functions/_shared/http/authenticate.ts"'))
  }
})

test('the smoke check fails when a function lets a stranger in', async () => {
  await assert.rejects(
    smokeCheck({ url, secretKey: 'key' }),
    /ingest\/logs with no key: expected 401, got 200/,
  )
})

const PASSWORD = encodeURIComponent('p@ss')
const REF = hosted.projectRef
const POOLER = 'aws-1-eu-west-2.pooler.supabase.com'
const settingsFor = (dbUrl, settings = {}) => withDatabaseSettings({ dbUrl, settings, hosted })

test('the functions get the transaction pooler, from the session pooler or from a direct address', async () => {
  const expected = {
    REVIEWOPS_DB_URL: `postgresql://postgres.${REF}:${PASSWORD}@${POOLER}:6543/postgres?sslmode=require`,
  }
  const direct = `postgresql://postgres:${PASSWORD}@db.${REF}.supabase.co:5432/postgres?sslmode=require`
  assert.deepEqual(await settingsFor(expected.REVIEWOPS_DB_URL.replace('6543', '5432')), expected)

  api.pages['database/pooler'] = undefined
  assert.deepEqual(await settingsFor(direct), {})
  api.pages['database/pooler'] = [
    { database_type: 'READ_REPLICA', db_host: 'replica.example', db_user: 'postgres.replica' },
    { database_type: 'PRIMARY', db_host: POOLER, db_user: `postgres.${REF}` },
  ]
  assert.deepEqual(await settingsFor(direct), expected)

  const own = { REVIEWOPS_DB_URL: 'postgresql://own.example/postgres' }
  assert.deepEqual(await settingsFor(direct, own), own)
  await assert.rejects(settingsFor(direct, { REVIEWOPS_DB_URL: 'postgres://x?sslmode=on' }), /sslmode=on/)
})

test('a root that a URL names by its file reaches the functions as text', async () => {
  project.write('root.crt', SUPABASE_ROOTS[0])
  const replica = 'postgresql://replica.example/postgres?sslmode=verify-full'
  const given = { REVIEWOPS_REPLICA_DB_URL: `${replica}&sslrootcert=${project.path}/root.crt` }
  assert.deepEqual(await settingsFor('postgresql://db.example', given), {
    REVIEWOPS_REPLICA_DB_URL: replica,
    REVIEWOPS_DB_ROOT_CERT: SUPABASE_ROOTS[0],
  })
})

const SOUND = {
  allowedOrigins: ['https://app.example'],
  database: { host: POOLER, port: 6543 },
  holdsSigningKey: false,
}
const KEY = { kty: 'EC', kid: 'a' }
const signingWith = (algorithm) => ({
  keys: [
    { algorithm: 'ES256', status: 'standby' },
    { algorithm, status: 'in_use' },
  ],
})

for (const [project, { setup = SOUND, published = [KEY], signing, secretKey = 'sb_secret_a' }, expected] of [
  ['that is sound', { signing: signingWith('ES256') }, []],
  ['with no origins', { setup: { ...SOUND, allowedOrigins: [] } }, ['warning origins_not_set']],
  [
    'on direct connections',
    { setup: { ...SOUND, database: { host: `db.${REF}.supabase.co`, port: 5432 } } },
    ['warning functions_not_pooled'],
  ],
  [
    'on the session pooler',
    { setup: { ...SOUND, database: { host: POOLER, port: 5432 } } },
    ['warning functions_not_pooled'],
  ],
  ['on the legacy JWT secret', { published: [] }, ['error legacy_jwt_secret']],
  ['whose new key is only on standby', { signing: signingWith('HS256') }, ['error legacy_jwt_secret']],
  ['with old functions', { setup: null }, ['warning functions_not_checked']],
  [
    'with a legacy key',
    { setup: null, secretKey: 'eyJh.b.c' },
    ['error legacy_api_key', 'warning functions_not_checked'],
  ],
]) {
  test(`a project ${project} is found to have ${expected.join(', ') || 'no fault'}`, async () => {
    Object.assign(api.pages, {
      'maintenance/setup': setup,
      'jwks.json': { keys: published },
      'signing-keys': signing,
    })
    const findings = await platformFindings({ url, secretKey, hosted })
    assert.deepEqual(
      findings.map(({ level, rule }) => `${level} ${rule}`),
      expected,
    )
  })
}

test('Postgres before 17 is named, with its version', async () => {
  const running = (major) => postgresFindings({ query: async () => ({ rows: [{ major }] }) })
  assert.match((await running(15))[0].problem, /Postgres 15.*needs Postgres 17/)
  assert.deepEqual(await running(17), [])
})
