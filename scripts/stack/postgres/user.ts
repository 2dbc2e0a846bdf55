import { execFileSync } from 'node:child_process'
import { chmodSync } from 'node:fs'

const NOBODY = 65534

/** Postgres refuses to run as root, so under root it runs as `nobody`. */
export const postgresUser: { uid?: number; gid?: number } =
  process.getuid?.() === 0 ? { uid: NOBODY, gid: NOBODY } : {}

export function giveToPostgres(folder: string): void {
  if (postgresUser.uid) execFileSync('chown', ['-R', `${NOBODY}:${NOBODY}`, folder])
  chmodSync(folder, 0o700)
}
