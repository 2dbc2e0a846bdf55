import { createServer, type IncomingMessage, type Server } from 'node:http'
import { buffer } from 'node:stream/consumers'
import type { Engine, Statement } from './engine.ts'

/** Parameters of the HTTP interface itself. Any other is a setting. */
const TRANSPORT = new Set(['query', 'query_id', 'database', 'default_format', 'wait_end_of_query'])

/** A server's default. Query parameters travel in the URL. */
const MAX_URL_BYTES = 2 ** 20

async function readStatement(request: IncomingMessage): Promise<Statement> {
  const search = new URL(request.url ?? '/', 'http://localhost').searchParams
  const body = await buffer(request)
  const params: Record<string, string> = {}
  const settings: Record<string, string> = {}
  for (const [name, value] of search) {
    if (name.startsWith('param_')) params[name.slice('param_'.length)] = value
    else if (!TRANSPORT.has(name)) settings[name] = value
  }
  const query = search.get('query')
  const data = query !== null && body.length > 0 ? body : undefined
  return {
    sql: query ?? body.toString(),
    database: search.get('database') ?? 'default',
    format: search.get('default_format') ?? 'TabSeparated',
    params,
    settings,
    data,
  }
}

/** As much of ClickHouse's HTTP interface as the official client needs for queries and inserts. */
export function createHttpFront(engine: Engine, password: string): Server {
  const authorization = `Basic ${btoa(`default:${password}`)}`
  return createServer({ maxHeaderSize: MAX_URL_BYTES }, async (request, response) => {
    if (request.headers.authorization !== authorization) {
      response.writeHead(403).end('Code: 516. DB::Exception: Authentication failed. (AUTHENTICATION_FAILED)')
      return
    }
    try {
      response.end(await engine(await readStatement(request)))
    } catch (error) {
      response.writeHead(500).end((error as Error).message)
    }
  })
}
