import type { Client } from 'pg'
import { withClient } from './database.ts'
import { ENVIRONMENTS, type EnvironmentName, isLoopback } from './environment.ts'

// A database says which environment it is in its own comment. That is there before the first
// migration and after a reset, and no wrong settings file or tunnel can change it.
const commentFor = (name: EnvironmentName): string => `reviewops environment: ${name}`

export async function readLabel(client: Client): Promise<EnvironmentName | undefined> {
  const { rows } = await client.query(
    "select shobj_description(oid, 'pg_database') as comment from pg_database where datname = current_database()",
  )
  return ENVIRONMENTS.find((name) => rows[0]?.comment === commentFor(name))
}

export async function writeLabel(client: Client, name: EnvironmentName): Promise<void> {
  const { rows } = await client.query(
    "select format('comment on database %I is %L', current_database(), $1::text) as statement",
    [commentFor(name)],
  )
  await client.query(rows[0].statement)
}

/**
 * The guard of everything that destroys data or makes it up. The target must be on this machine, and its
 * database must say that it is local or staging: a tunnel to production has a loopback address too.
 *
 * @example
 * await assertNonProduction(stack, 'run the demo')
 */
export async function assertNonProduction(
  target: { url?: string; dbUrl: string },
  action: string,
): Promise<void> {
  const refuse = (reason: string): Error =>
    new Error(`Refusing to ${action}: the target is not provably non-production, since ${reason}.`)
  const remote = [target.url, target.dbUrl].find((url) => url && !isLoopback(url))
  if (remote) throw refuse(`${new URL(remote).host} is not on this machine`)
  const label = await withClient(target.dbUrl, readLabel)
  if (label === 'production') throw refuse('its database was deployed to as production')
  if (!label) throw refuse('its database does not say which environment it is')
}
