import type { Client } from 'pg'
import type { Finding } from './finding.ts'

export const REALTIME_POLICY = "Members and staff receive an organization's events"

/** Realtime makes its table when a first client connects, so the migrations may have run without it. */
export async function realtimeFindings(db: Client): Promise<Finding[]> {
  const { rows } = await db.query(
    `select messages is not null as started,
      exists (select from pg_policy where polrelid = messages and polname = $1) as open
    from to_regclass('realtime.messages') messages`,
    [REALTIME_POLICY],
  )
  const { started, open } = rows[0]
  if (open) return []
  const add = 'Maintenance adds the policy, or run: select private.add_realtime_policy();'
  return [
    {
      rule: 'realtime_policy_missing',
      level: 'warning',
      object: 'Realtime',
      problem: `has ${started ? 'no policy of ours' : 'never started on this project'}, so subscribers poll for events`,
      remedy: started ? add : `Connect once, as the dashboard's Realtime inspector does. ${add}`,
    },
  ]
}
