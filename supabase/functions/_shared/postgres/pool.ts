import process from 'node:process'
import pg from 'pg'
import { connectByAny, ROOT_SETTING, type Route, routesTo } from './tls.ts'

/** Many isolates may run, and each keeps its connections until this long after its last request. */
const IDLE_MS = 5000

const routes = new Map<string, Route[]>()
const pools = new Map<Route, pg.Pool>()

export function databaseUrl(replica = false): string {
  const { REVIEWOPS_REPLICA_DB_URL, REVIEWOPS_DB_URL, SUPABASE_DB_URL } = process.env
  const url = (replica && REVIEWOPS_REPLICA_DB_URL) || REVIEWOPS_DB_URL || SUPABASE_DB_URL
  if (!url) throw new Error('Neither REVIEWOPS_DB_URL nor SUPABASE_DB_URL is set.')
  return url
}

function poolFor(route: Route): pg.Pool {
  let pool = pools.get(route)
  if (!pool) {
    pool = new pg.Pool({
      ...route,
      application_name: 'reviewops',
      max: Number(process.env.REVIEWOPS_DB_POOL_SIZE) || 2,
      connectionTimeoutMillis: 20_000,
      idleTimeoutMillis: IDLE_MS,
      allowExitOnIdle: true,
    })
    // A lost connection also fails the query in progress, which is where it is reported.
    pool.on('error', () => {})
    pool.on('connect', (client) => client.on('error', () => {}))
    pools.set(route, pool)
  }
  return pool
}

/** A connection from this isolate's pool, which the caller must release. */
export async function borrowConnection(replica = false): Promise<pg.PoolClient> {
  const url = databaseUrl(replica)
  const known = routes.get(url) ?? routesTo(url, process.env[ROOT_SETTING])
  routes.set(url, known)
  return await connectByAny(known, async (route) => {
    const client = await poolFor(route).connect()
    // The route that worked goes first, or each query would pay for a refused handshake.
    if (route !== known[0]) routes.set(url, known.toReversed())
    return client
  })
}
