import { setTimeout as sleep } from 'node:timers/promises'
import { SERVICE, type Sql, transact } from '../../_shared/postgres/database.ts'

const STEP_TIMEOUT_MS = 120_000
const PATIENCE_MS = 250

export const BUSY = Symbol('another call is working on the archive')

/** Runs one step in a transaction of its own, unless another call is in the middle of one. */
export async function queue<T>(step: (sql: Sql) => Promise<T>): Promise<T | typeof BUSY> {
  const result = await transact(
    SERVICE,
    async (sql) => {
      const [mine] = await sql.call<boolean>('private.try_archive_lock')
      return mine ? step(sql) : BUSY
    },
    { timeoutMs: STEP_TIMEOUT_MS },
  )
  // The caller will be back at once, and must not spin.
  if (result === BUSY) await sleep(PATIENCE_MS)
  return result
}
