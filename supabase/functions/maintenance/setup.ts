import process from 'node:process'
import { resolveEnv } from '@supabase/server/core'
import type { FunctionSetup } from '../_shared/contract/maintenance.ts'
import { allowedOrigins } from '../_shared/http/create-app.ts'
import { borrowConnection, databaseUrl } from '../_shared/postgres/pool.ts'
import { ROOT_SETTING, tlsOf } from '../_shared/postgres/tls.ts'

async function describeDatabase(): Promise<FunctionSetup['database']> {
  try {
    const connection = await borrowConnection()
    connection.release()
    const { mode } = tlsOf(databaseUrl(), process.env[ROOT_SETTING])
    return { host: connection.host, port: connection.port, sslmode: mode }
  } catch (error) {
    return { error: (error as Error).message || String(error) }
  }
}

function holdsSigningKey(): boolean {
  const jwks = resolveEnv().data?.jwks
  return Boolean(jwks && 'keys' in jwks && jwks.keys.some(({ kid }) => kid))
}

/** What the functions make of their settings, which all of them share. It holds no secret. */
export async function describeSetup(): Promise<FunctionSetup> {
  return {
    allowedOrigins: allowedOrigins(),
    database: await describeDatabase(),
    holdsSigningKey: holdsSigningKey(),
  }
}
