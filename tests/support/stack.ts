import { createClient, type SupabaseClient } from '@supabase/supabase-js'
import pg from 'pg'
import { DEFAULT_DIR, runningStack, type Stack } from '../../scripts/stack/index.ts'
import { dockerStack, isDockerStack } from '../../scripts/test/docker-stack.ts'
import { checkReplies } from './check-replies.ts'

let stack: Stack | undefined
let pool: pg.Pool | undefined

checkReplies(() => stack?.url)

function current(): Stack {
  stack ??= isDockerStack ? dockerStack() : runningStack(process.env.REVIEWOPS_STACK_DIR ?? DEFAULT_DIR)
  return stack
}

/** The running stack that REVIEWOPS_STACK_DIR names. `npm test` starts one and sets that. */
export async function testStack(): Promise<Stack> {
  return current()
}

/** Aims this file's `sql` and clients at a stack that it started itself. Call it before any of them. */
export function adoptStack(own: Stack): Stack {
  stack = own
  return own
}

/** Runs a query as `postgres`, which bypasses RLS, and returns its rows. The pool needs no closing. */
export async function sql<Row extends pg.QueryResultRow = pg.QueryResultRow>(
  text: string,
  params?: unknown[],
): Promise<Row[]> {
  if (!pool) {
    pool = new pg.Pool({ connectionString: current().dbUrl, max: 4, allowExitOnIdle: true })
    // A test may crash Postgres on purpose. The pool then drops its idle connections.
    pool.on('error', () => {})
  }
  const result = await pool.query<Row>(text, params)
  // Several statements give several results.
  return [result].flat().at(-1)?.rows ?? []
}

function client(key: string): SupabaseClient {
  return createClient(current().url, key, { auth: { persistSession: false, autoRefreshToken: false } })
}

/** A new supabase-js client with the secret key, as a worker has. */
export function secretClient(): SupabaseClient {
  return client(current().secretKey)
}

/** A new supabase-js client with the publishable key and no session, as a visitor has. */
export function anonClient(): SupabaseClient {
  return client(current().publishableKey)
}
