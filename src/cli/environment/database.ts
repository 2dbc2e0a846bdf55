import { resolve } from 'node:path'
import type { Client } from 'pg'
import {
  connectByAny,
  ROOT_SETTING,
  routesTo,
  tlsOf,
} from '../../../supabase/functions/_shared/postgres/tls.ts'
import { type Environment, projectFolder, requireSettings } from './environment.ts'

const CONNECT_TIMEOUT_MS = 30_000

/** A root certificate's setting is PEM text, or a path from the project's folder. */
export function locateRoot(root: string): string {
  return root === 'system' || root.includes('-----BEGIN') ? root : resolve(projectFolder(), root)
}

/** The environment's SUPABASE_DB_URL, with the root to trust and the sslmode spelt out. */
export function databaseUrlOf(environment: Pick<Environment, 'variables' | 'source'>): string {
  const url = new URL(requireSettings(environment, ['SUPABASE_DB_URL']).SUPABASE_DB_URL)
  const root = url.searchParams.get('sslrootcert') || environment.variables[ROOT_SETTING]
  if (root) url.searchParams.set('sslrootcert', locateRoot(root))
  url.searchParams.set('sslmode', tlsOf(url.href).mode)
  return url.href
}

/** Runs `work` on one connection of its own. */
export async function withClient<T>(databaseUrl: string, work: (client: Client) => Promise<T>): Promise<T> {
  const { default: pg } = await import('pg')
  const client = await connectByAny(routesTo(databaseUrl), async (route) => {
    const client = new pg.Client({ ...route, connectionTimeoutMillis: CONNECT_TIMEOUT_MS })
    // A lost connection also fails the running query, which is where it is reported.
    client.on('error', () => {})
    await client.connect()
    return client
  }).catch((error) => {
    const { host } = new URL(databaseUrl)
    throw new Error(`Could not connect to the database at ${host}: ${error.message || error.code}`)
  })
  try {
    return await work(client)
  } finally {
    await client.end()
  }
}
