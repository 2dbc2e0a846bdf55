import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { databaseUrl, SUPERUSER, withClient } from './postgres/server.ts'

/** Does to the database on this port what Realtime does when its first client connects. Safe to repeat. */
export function startRealtime(port: number): Promise<void> {
  return withClient(databaseUrl(port, SUPERUSER), async (client) => {
    const { rows } = await client.query("select to_regclass('realtime.messages') as messages")
    if (!rows[0].messages) await client.query(readFileSync(join(import.meta.dirname, 'realtime.sql'), 'utf8'))
  })
}
