import assert from 'node:assert/strict'
import { readFileSync } from 'node:fs'
import { describe, test } from 'node:test'
import { withClient } from '../../../src/cli/environment/database.ts'
import { SUPABASE_ROOTS } from '../../../supabase/functions/_shared/postgres/supabase-roots.ts'
import { reviewops } from '../../support/cli.ts'
import { eventually } from '../../support/eventually.ts'
import { sql, testStack } from '../../support/stack.ts'
import { request } from '../../support/tenant.ts'
import { runOnOwnStack } from '../archive/fixture.ts'

runOnOwnStack()

const inMode = (url, mode) => url.replace(/sslmode=[\w-]+/, `sslmode=${mode}`)
const setup = async () => (await request('maintenance/setup')).json()

describe('the CLI', () => {
  test('gives each sslmode the meaning that it has to psql', async () => {
    const { dbUrl, rootCertificateFile } = await testStack()
    const outcome = (url) =>
      withClient(url, (db) => db.query('select ssl from pg_stat_ssl where pid = pg_backend_pid()')).then(
        ({ rows }) => (rows[0].ssl ? 'encrypted' : 'plain'),
        (error) => error.message,
      )
    const modes = { disable: 'plain', allow: 'plain', prefer: 'encrypted', require: 'encrypted' }
    for (const [mode, expected] of Object.entries(modes))
      assert.equal(await outcome(inMode(dbUrl, mode)), expected)
    assert.match(await outcome(inMode(dbUrl, 'verify-full')), /Set REVIEWOPS_DB_ROOT_CERT/)

    const rooted = (mode, root = rootCertificateFile) =>
      `${inMode(dbUrl, mode)}&sslrootcert=${encodeURIComponent(root)}`
    assert.equal(await outcome(rooted('verify-full')), 'encrypted')
    assert.match(await outcome(rooted('require', SUPABASE_ROOTS[0])), /Set REVIEWOPS_DB_ROOT_CERT/)
    // Another spelling of 127.0.0.1, which the certificate does not have.
    const misnamed = (mode) => rooted(mode).replace('127.0.0.1', '127.1')
    assert.equal(await outcome(misnamed('verify-ca')), 'encrypted')
    assert.match(await outcome(misnamed('verify-full')), /Use the host name that is in its certificate/)
  })

  test('trusts the root that its settings give, as a file or as text', async () => {
    const { dbUrl, rootCertificateFile } = await testStack()
    for (const root of [rootCertificateFile, readFileSync(rootCertificateFile, 'utf8')]) {
      const settings = { SUPABASE_DB_URL: inMode(dbUrl, 'verify-full'), REVIEWOPS_DB_ROOT_CERT: root }
      const { code, stderr } = await reviewops(['schedule', 'show'], settings)
      assert.equal(code, 0, stderr)
    }
  })
})

describe('the functions', () => {
  const connections = `select ssl from pg_stat_activity join pg_stat_ssl using (pid) where application_name = 'reviewops'`

  test('encrypt under a private root, and soon give an idle connection back', async () => {
    const stack = await testStack()
    await stack.restartFunctions({
      REVIEWOPS_DB_URL: inMode(stack.dbUrl, 'require'),
      REVIEWOPS_DB_ROOT_CERT: readFileSync(stack.rootCertificateFile, 'utf8').replaceAll('\n', '\\n'),
    })
    assert.equal((await request('api/logs')).status, 200)
    assert.deepEqual(await sql(`select * from (${connections}) c group by 1`), [{ ssl: true }])
    await eventually(async () => assert.deepEqual(await sql(connections), []), 250)
  })

  test('refuse a root that they do not know, and say what to set', async () => {
    const stack = await testStack()
    await stack.restartFunctions({
      REVIEWOPS_DB_URL: inMode(stack.dbUrl, 'require'),
      REVIEWOPS_DB_ROOT_CERT: '',
    })
    assert.equal((await request('api/logs')).status, 503)
    assert.match((await setup()).database.error, /UnknownIssuer.*Set REVIEWOPS_DB_ROOT_CERT/)
  })

  test('go on in plain text where TLS is only preferred and cannot be had', async () => {
    const stack = await testStack()
    await stack.restartFunctions({
      REVIEWOPS_DB_URL: inMode(stack.dbUrl, 'prefer'),
      REVIEWOPS_DB_ROOT_CERT: '',
    })
    const replies = await Promise.all([1, 2, 3, 4].map(() => request('api/logs')))
    assert.deepEqual(new Set(replies.map(({ status }) => status)), new Set([200]))
  })
})
