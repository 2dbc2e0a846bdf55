import assert from 'node:assert/strict'
import { once } from 'node:events'
import { createServer } from 'node:http'
import { join } from 'node:path'
import { text } from 'node:stream/consumers'
import { after, test } from 'node:test'
import { functionNames } from '../../scripts/stack/project.ts'
import { deployFunctions, setSecrets } from '../../src/cli/deploy/edge-functions.ts'
import { smokeCheck } from '../../src/cli/deploy/smoke-check.ts'
import { tempProject } from '../support/temp-project.ts'

// Only hosted has the Management API, so this records what the real CLI would send to it.
const requests = []
const server = createServer(async (request, response) => {
  const { method, url, headers } = request
  requests.push({ method, url, token: headers.authorization, body: await text(request) })
  const slug = new URL(url, 'http://localhost').searchParams.get('slug')
  const deployed = { id: slug, slug, name: slug, status: 'ACTIVE', version: 1 }
  const answer = { GET: [], POST: slug ? deployed : {}, PUT: { functions: [] } }[method]
  const status = method === 'POST' && url.startsWith('/v1') ? 201 : 200
  response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(answer))
}).listen(0, '127.0.0.1')
await once(server, 'listening')
after(() => server.close())

const url = `http://127.0.0.1:${server.address().port}`
const project = tempProject({
  'profile.yaml': `name: test\napi_url: ${url}\ndashboard_url: ${url}\nproject_host: localhost\n`,
})
project.copy('supabase/functions')
process.env.SUPABASE_PROFILE = join(project.path, 'profile.yaml')
process.env.SUPABASE_HOME = join(project.path, 'home')
const hosted = { projectRef: 'a'.repeat(20), accessToken: `sbp_${'0'.repeat(40)}` }
const posted = (path) => requests.filter((each) => each.method === 'POST' && each.url.includes(path))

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
    assert.ok(body.includes('filename="supabase/functions/_shared/authenticate.ts"'))
  }
})

test('the smoke check fails when a function lets a stranger in', async () => {
  await assert.rejects(
    smokeCheck({ url, secretKey: 'key' }),
    /ingest\/logs with no key: expected 401, got 200/,
  )
})
