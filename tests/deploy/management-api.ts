import { once } from 'node:events'
import { createServer } from 'node:http'
import { join } from 'node:path'
import { text } from 'node:stream/consumers'
import { after } from 'node:test'
import { tempProject } from '../support/temp-project.ts'

export const HOSTED = { projectRef: 'a'.repeat(20), accessToken: `sbp_${'0'.repeat(40)}` }

/** Only hosted has the Management API, so this records what the real CLI would send to it. */
export async function managementApi() {
  const requests = []
  /** What to answer for a path that ends so. One that is named and empty is a 404. */
  const pages = {}
  const server = createServer(async (request, response) => {
    const { method, url, headers } = request
    requests.push({ method, url, token: headers.authorization, body: await text(request) })
    const slug = new URL(url, 'http://localhost').searchParams.get('slug')
    const deployed = { id: slug, slug, name: slug, status: 'ACTIVE', version: 1 }
    const page = Object.keys(pages).find((end) => url.endsWith(end))
    const answer = page
      ? pages[page]
      : { GET: [], POST: slug ? deployed : {}, PUT: { functions: [] } }[method]
    const status = method === 'POST' && url.startsWith('/v1') ? 201 : 200
    response
      .writeHead(answer ? status : 404, { 'content-type': 'application/json' })
      .end(JSON.stringify(answer))
  }).listen(0, '127.0.0.1')
  await once(server, 'listening')
  after(() => server.close())

  const url = `http://127.0.0.1:${server.address().port}`
  const { path } = tempProject({
    'profile.yaml': `name: test\napi_url: ${url}\ndashboard_url: ${url}\nproject_host: localhost\n`,
  })
  return {
    url,
    pages,
    cliVariables: { SUPABASE_PROFILE: join(path, 'profile.yaml'), SUPABASE_HOME: join(path, 'home') },
    posted: (part) => requests.filter((each) => each.method === 'POST' && each.url.includes(part)),
  }
}
