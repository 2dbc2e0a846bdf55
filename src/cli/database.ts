import type { Client } from 'pg'
import { type Environment, isLoopback, requireSettings } from './environment.ts'

const CONNECT_TIMEOUT_MS = 30_000

/** The environment's SUPABASE_DB_URL. Unless it says otherwise, a connection off this machine is encrypted. */
export function databaseUrlOf(environment: Environment): string {
  const url = new URL(requireSettings(environment, ['SUPABASE_DB_URL']).SUPABASE_DB_URL)
  if (!url.searchParams.has('sslmode'))
    url.searchParams.set('sslmode', isLoopback(url.href) ? 'disable' : 'require')
  return url.href
}

/** Runs `work` on one connection of its own. */
export async function withClient<T>(databaseUrl: string, work: (client: Client) => Promise<T>): Promise<T> {
  const { default: pg } = await import('pg')
  const url = new URL(databaseUrl)
  // Makes sslmode mean what it means to psql and to the Supabase CLI.
  url.searchParams.set('uselibpqcompat', 'true')
  const client = new pg.Client({ connectionString: url.href, connectionTimeoutMillis: CONNECT_TIMEOUT_MS })
  // A lost connection also fails the running query, which is where it is reported.
  client.on('error', () => {})
  await client.connect().catch((error) => {
    throw new Error(`Could not connect to the database at ${url.host}: ${error.message || error.code}`)
  })
  try {
    return await work(client)
  } finally {
    await client.end()
  }
}
