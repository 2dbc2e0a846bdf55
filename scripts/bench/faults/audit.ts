import { withDatabase } from '../fleet.ts'
import { type Recount, recount } from '../recount.ts'
import type { Attempt } from './producers.ts'

export interface Audit {
  rows: number
  /** Entries for which `log()` had returned, and that are not in the database. */
  lost: number
  storedTwice: number
  /** Entries of a producer that was killed between the spool's write and its own receipt. At most one a kill. */
  loggedAsKilled: number
  /** Rows that no producer logged. */
  strays: number
  differFromRecount: Recount
}

export function audit(dbUrl: string, accountIds: string[], attempts: Attempt[]): Promise<Audit> {
  return withDatabase(dbUrl, async (db) => {
    const query = 'select resource_id from public.operation_logs where account_id = any ($1)'
    const { rows } = await db.query(query, [accountIds])
    const unclaimed = new Set<string>(rows.map((row) => row.resource_id))
    const storedTwice = rows.length - unclaimed.size

    let lost = 0
    let loggedAsKilled = 0
    for (const { name, from, to } of attempts) {
      for (let number = from; number < to; number++) if (!unclaimed.delete(`${name}:${number}`)) lost++
      if (unclaimed.delete(`${name}:${to}`)) loggedAsKilled++
    }
    const differFromRecount = await recount(db)
    return { rows: rows.length, lost, storedTwice, loggedAsKilled, strays: unclaimed.size, differFromRecount }
  })
}
