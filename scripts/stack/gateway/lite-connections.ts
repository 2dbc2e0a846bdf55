import { createPostgresConnection, type PostgresConnection } from '@supabase/lite/postgres'
import { databaseUrl, SUPERUSER } from '../postgres/server.ts'
import { renewedPool } from './renewed-pool.ts'

/** A method that @supabase/lite keeps to itself, and that we extend. */
interface Internals {
  applyJwtSessionContext(transaction: Transaction, context: unknown, isCustomRole: boolean): Promise<void>
}
interface Transaction {
  executeQuery(query: { sql: string; parameters: unknown[]; query: object }): Promise<unknown>
}

/** PostgREST applies the settings of the role that it switches to, which Postgres does only at login. */
const APPLY_ROLE_SETTINGS = `
  select set_config(split_part(setting, '=', 1), substr(setting, strpos(setting, '=') + 1), true)
  from pg_roles, unnest(rolconfig) as setting
  where rolname = current_user`

/** lite encodes an object itself before it binds it. Encoded again, it would be stored as a string. */
function encodeOnce(value: unknown): string {
  if (typeof value !== 'string' || !/^[[{"]/.test(value)) return JSON.stringify(value)
  try {
    JSON.parse(value)
    return value
  } catch {
    return JSON.stringify(value)
  }
}

const types = {
  json: { to: 114, from: [114], serialize: encodeOnce, parse: JSON.parse },
  jsonb: { to: 3802, from: [3802], serialize: encodeOnce, parse: JSON.parse },
}

export function connectAs(port: number, role: string): PostgresConnection {
  const options = { types, max: 5, max_lifetime: null, backoff: () => 0.2, onnotice: () => {} }
  const open = (onclose?: () => void): PostgresConnection =>
    createPostgresConnection({ url: databaseUrl(port, role), postgresOptions: { ...options, onclose } })
  const connection = open()
  // Left unset, lite's first request grants every table to the API roles and so undoes our revokes.
  Reflect.set(connection, 'rlsState', 'active')
  connection.driver.reserve = renewedPool((onClose) => open(onClose).driver)
  return connection
}

export type ServiceConnections = Record<'rest' | 'auth' | 'storage', PostgresConnection>

/** One connection for each service, as the role that hosted gives it. */
export async function connectServices(port: number): Promise<ServiceConnections> {
  const rest = connectAs(port, 'authenticator')
  const auth = connectAs(port, 'supabase_auth_admin')
  const storage = connectAs(port, 'supabase_storage_admin')

  const internals = rest as unknown as Internals
  const switchRole = internals.applyJwtSessionContext.bind(rest)
  internals.applyJwtSessionContext = async (transaction, context, isCustomRole) => {
    await switchRole(transaction, context, isCustomRole)
    await transaction.executeQuery({ sql: APPLY_ROLE_SETTINGS, parameters: [], query: { kind: 'RawNode' } })
  }

  // lite learns the schema from information_schema, which shows those roles next to nothing.
  const catalog = connectAs(port, SUPERUSER)
  let schema: ReturnType<PostgresConnection['introspect']> | undefined
  const forget = (): void => {
    schema = undefined
  }
  for (const connection of [rest, auth, storage]) {
    connection.introspect = () => {
      schema ??= catalog.introspect().then((found) => {
        // lite answers a failed look-up with an empty schema, which must not be kept.
        if (found.tables.length === 0) forget()
        return found
      })
      return schema
    }
  }
  await catalog.driver.listen('pgrst', forget, forget)
  return { rest, auth, storage }
}
