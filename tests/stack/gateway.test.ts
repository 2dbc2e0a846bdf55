import assert from 'node:assert/strict'
import { randomBytes } from 'node:crypto'
import { test } from 'node:test'
import { decodeProtectedHeader } from 'jose'
import { startStack } from '../../scripts/stack/index.ts'
import { eventually } from '../support/eventually.ts'
import { fixtureProject } from './fixture.ts'

const project = fixtureProject({
  'supabase/functions/guarded/index.ts': `Deno.serve(() => new Response('in'))`,
  'supabase/functions/broken/index.ts': `throw new Error('a planted fault')`,
  'dist/console/index.html': '<h1>Console</h1>',
  'dist/console/app.js': 'export {}',
})
const options = { dir: project.stackDir(), project: project.path, migrate: false }
const stack = await startStack({ ...options, env: { REVIEWOPS_DB_POOL_SIZE: '7' } })

const call = (path, init) => fetch(`${stack.url}/functions/v1/${path}`, init)
const echo = async (init) => (await call('api/a?b=c', init)).json()
const bearer = (token) => ({ headers: { authorization: `Bearer ${token}` } })

test("a function sees its own name as the base path, hosted's variables and ours, and none of the shell's", async () => {
  const { path, env } = await echo()
  assert.equal(path, '/api/a?b=c')
  assert.equal(env.SUPABASE_DB_URL, stack.dbUrl)
  assert.deepEqual(JSON.parse(env.SUPABASE_SECRET_KEYS), { default: stack.secretKey })
  assert.equal(env.REVIEWOPS_DB_POOL_SIZE, '7')
  assert.match(env.REVIEWOPS_ALLOWED_ORIGINS, /localhost/)
  assert.deepEqual([env.SUPABASE_SECRET_KEY, env.HOME], [undefined, undefined])
})

test('large bodies pass through whole', async () => {
  const body = randomBytes(6_000_000)
  const response = await call('api/stream', { method: 'POST', body })
  assert.ok(body.equals(Buffer.from(await response.arrayBuffer())))
})

// Hosted's Deno may reset the connection instead, which is why our functions read the body first.
test('a function that answers before it has read the body leaves no caller hanging', async () => {
  for (let round = 0; round < 10; round++) {
    const response = await call('api/refuse', { method: 'POST', body: Buffer.alloc(12_000_000) })
    assert.match(`${response.status} ${await response.text()}`, /^413 too large$|^503 .*function_down/)
  }
  assert.equal((await call('api/refuse')).status, 413)
})

test('only a token that the stack signed is signed again with a key id', async () => {
  const token = stack.signToken({ sub: 'someone' })
  assert.equal(decodeProtectedHeader((await echo(bearer(token))).authorization.slice(7)).kid, 'local')
  for (const other of [`${token}x`, 'no-jwt-at-all']) {
    assert.equal((await echo(bearer(other))).authorization, `Bearer ${other}`)
  }
})

test('verify_jwt is on unless config.toml turns it off', async () => {
  assert.equal((await call('guarded')).status, 401)
  assert.equal((await call('guarded', bearer(stack.signToken({ exp: 1 })))).status, 401)
  assert.equal(await (await call('guarded', bearer(stack.signToken({})))).text(), 'in')
})

test('an unknown function is a 404, and one that cannot boot is a 503 with the cause until it is fixed', async () => {
  assert.equal((await call('nothing')).status, 404)
  const response = await call('broken')
  assert.equal(response.status, 503)
  assert.match((await response.json()).error.message, /a planted fault/)
  project.write('supabase/functions/broken/index.ts', `Deno.serve(() => new Response('fixed'))`)
  await stack.restartFunctions()
  assert.equal(await (await call('broken', bearer(stack.signToken({})))).text(), 'fixed')
})

test('settings given to a restart last until the next one', async () => {
  await stack.restartFunctions({ REVIEWOPS_DB_POOL_SIZE: '1' })
  assert.equal((await echo()).env.REVIEWOPS_DB_POOL_SIZE, '1')
  await stack.restartFunctions()
  assert.equal((await echo()).env.REVIEWOPS_DB_POOL_SIZE, '7')
})

test('a killed function comes back', async () => {
  const before = (await stack.status()).functions.api.pid
  await stack.kill('functions')
  await eventually(async () => {
    const { status } = await call('api')
    assert.notEqual((await stack.status()).functions.api.pid, before)
    assert.equal(status, 200)
  })
})

test('the console is served from dist/console, and nothing outside it', async () => {
  assert.equal(await (await fetch(`${stack.url}/console`)).text(), '<h1>Console</h1>')
  assert.match((await fetch(`${stack.url}/console/app.js`)).headers.get('content-type'), /javascript/)
  assert.equal((await fetch(`${stack.url}/console/..%2f..%2fsupabase/config.toml`)).status, 404)
})

test('the stack takes no command without its token', async () => {
  const response = await fetch(`${stack.url}/_stack`, { method: 'POST', body: '{"name":"reset"}' })
  assert.equal(response.status, 401)
})
