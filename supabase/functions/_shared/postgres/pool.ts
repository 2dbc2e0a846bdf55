import process from 'node:process'
import { clearTimeout, setTimeout } from 'node:timers'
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

/** All at once. The pool's own timeout closes the spare one, and a small request beside a large one then waits for a new one. */
function endWhenIdle(route: Route, pool: pg.Pool): void {
  let timer: ReturnType<typeof setTimeout> | undefined
  function wait(): void {
    clearTimeout(timer)
    timer = setTimeout(() => {
      if (pool.idleCount < pool.totalCount || pool.waitingCount > 0) return wait()
      pools.delete(route)
      void pool.end()
    }, IDLE_MS)
    timer.unref()
  }
  pool.on('release', wait)
}

function poolFor(route: Route): pg.Pool {
  let pool = pools.get(route)
  if (!pool) {
    pool = new pg.Pool({
      ...route,
      application_name: 'reviewops',
      max: Number(process.env.REVIEWOPS_DB_POOL_SIZE) || 2,
      connectionTimeoutMillis: 20_000,
      idleTimeoutMillis: 0,
      allowExitOnIdle: true,
    })
    // A lost connection also fails the query in progress, which is where it is reported.
    pool.on('error', () => {})
    pool.on('connect', (client) => client.on('error', () => {}))
    pools.set(route, pool)
    endWhenIdle(route, pool)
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
