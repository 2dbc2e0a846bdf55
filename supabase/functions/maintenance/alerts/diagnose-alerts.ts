import type { Alert } from '../../_shared/contract/alerts.ts'
import type { Diagnosis } from '../../_shared/contract/diagnosis.ts'
import type { Condition } from '../../_shared/diagnosis/conditions.ts'
import { diagnose } from '../../_shared/diagnosis/diagnose.ts'
import { SERVICE, transact } from '../../_shared/postgres/database.ts'

type NewAlert = Pick<Alert, 'id' | 'details'>

/** New alerts that one diagnosis serves. */
interface Group {
  organizationId: string | null
  /** Set for an account that fails more than usual, which is diagnosed from its own entries alone. */
  accountId: string | null
  isAboutRuns: boolean
  alerts: NewAlert[]
}

const HOUR_MS = 3_600_000
const MAX_FINDINGS = 3

// The jobs of a call share 2 s of CPU, so the sample is small, and so is the number of operations searched.
const SAMPLE_SIZE = 4000
const OPERATIONS_PER_CALL = 18_000
const GROUPS_PER_CALL = 25

const NEW_ALERTS = `
  select organization_id, kind in ('ConsecutiveLoginFailures', 'Failing') as is_about_runs,
    case kind when 'Failing' then details ->> 'accountId' end as account_id,
    json_agg(json_build_object('id', id, 'details', details)) as alerts
  from public.alerts
  where resolved_at is null and diagnosis is null
  group by 1, 2, 3
  order by organization_id is not null, min(opened_at)
  limit $1`

/** Gives new alerts their headline and findings, which announces them. Resolves to false if some are left for another call. */
export async function diagnoseAlerts(): Promise<boolean> {
  const groups = await transact(SERVICE, (sql) => sql.select<Group>(NEW_ALERTS, [GROUPS_PER_CALL]))
  let searched = 0
  for (const group of groups) {
    if (searched >= OPERATIONS_PER_CALL) return false
    const { headline, items, total } = await diagnoseGroup(group)
    searched += Math.min(2 * total, 3 * SAMPLE_SIZE)
    await transact(SERVICE, async (sql) => {
      for (const alert of group.alerts) {
        const findings = items.filter((finding) => concerns(finding, alert)).slice(0, MAX_FINDINGS)
        await sql.call('private.attach_diagnosis', {
          alertId: alert.id,
          findings: JSON.stringify(findings),
          headline: headline && concerns(headline, alert) ? JSON.stringify(headline) : null,
        })
      }
    })
  }
  return groups.length < GROUPS_PER_CALL
}

async function diagnoseGroup(group: Group): Promise<Pick<Diagnosis, 'headline' | 'items' | 'total'>> {
  // A rate is about the last minutes, while five logins or runs may be hours apart.
  const from = new Date(Date.now() - (group.isAboutRuns ? 24 : 1) * HOUR_MS).toISOString()
  const query = {
    from,
    organizationId: group.organizationId ?? undefined,
    accountId: group.accountId ?? undefined,
  }
  try {
    return await transact(SERVICE, (sql) => diagnose(sql, query, SAMPLE_SIZE))
  } catch (error) {
    console.error('An alert goes out without its diagnosis, which failed:', error)
    return { headline: null, items: [], total: OPERATIONS_PER_CALL }
  }
}

/** An alert carries only the causes that cover its last failed login, or that can cover its account or platform. */
function concerns({ conditions }: { conditions: Condition[] }, { details }: NewAlert): boolean {
  const isOfLogin = 'lastFailure' in details
  const known = ((isOfLogin ? details.lastFailure : details) ?? {}) as Record<string, unknown>
  const told = conditions.filter(({ dimension }) => dimension in known)
  if (isOfLogin && told.length === 0 && conditions.length > 0) return false
  return told.every(({ dimension, value }) => known[dimension] === value)
}
