import { setTimeout as sleep } from 'node:timers/promises'
import type { PostgresConnection } from '@supabase/lite/postgres'

type Driver = PostgresConnection['driver']
type Reserved = Awaited<ReturnType<Driver['reserve']>>

interface Pool {
  driver: Driver
  isLost: boolean
  /** Ends the wait of each caller, for a connection or for an answer. */
  waiting: Set<() => void>
}

/** A Postgres that is going down closes each new connection. postgres.js redials those at once, which keeps it from ending. */
const REST_MS = 500

const LOST = 'The connection to Postgres was lost.'

function guarded(reserved: Reserved, pool: Pool): Reserved {
  const { unsafe, release } = reserved
  let latest: { reject?(error: Error): void } | undefined
  const fail = (): void => latest?.reject?.(new Error(LOST))
  pool.waiting.add(fail)
  return Object.assign(reserved, {
    unsafe(...args: Parameters<Reserved['unsafe']>) {
      if (pool.isLost) throw new Error(LOST)
      const query = unsafe(...args)
      latest = query as object
      return query
    },
    release(): void {
      pool.waiting.delete(fail)
      if (!pool.isLost) release()
    },
  })
}

/**
 * Reserves from a pool that is replaced whole when one of its connections closes. After that, postgres.js forgets a
 * caller that was waiting, and a query on the closed connection, such as its rollback, throws where nothing can catch it.
 */
export function renewedPool(open: (onClose: () => void) => Driver): Driver['reserve'] {
  let current: Pool | undefined
  let rested: Promise<void> | undefined

  function create(): Pool {
    const driver = open(() => {
      if (pool.isLost) return
      pool.isLost = true
      current = undefined
      rested = sleep(REST_MS)
      void driver.end({ timeout: 0 })
      for (const wake of pool.waiting) wake()
    })
    const pool: Pool = { driver, isLost: false, waiting: new Set() }
    return pool
  }

  return async () => {
    for (;;) {
      await rested
      current ??= create()
      const pool = current
      const { promise, resolve, reject } = Promise.withResolvers<Reserved | undefined>()
      const wake = (): void => resolve(undefined)
      pool.waiting.add(wake)
      pool.driver.reserve().then(resolve, reject)
      const reserved = await promise.finally(() => pool.waiting.delete(wake))
      if (reserved) return guarded(reserved, pool)
    }
  }
}
