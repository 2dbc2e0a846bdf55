import type { Diagnosis, DiagnosisQuery, Finding, Incident } from '../contract/diagnosis.ts'
import type { Sql } from '../postgres/database.ts'
import type { Condition, Dimension } from './cells.ts'
import { type Cause, findCauses } from './find-causes.ts'
import { type CountedRange, type IncidentFigures, measureIncident } from './incident.ts'
import { labelOf, sentenceOf } from './wording.ts'

/** Where counts cannot choose between values that cover the same operations, the usual error does. */
const LIKELY_DIMENSIONS = new Map<string, Dimension>([
  ['AUTH_REQUIRED', 'accountId'],
  ['SELECTOR_NOT_FOUND', 'operationType'],
])

/**
 * Names what explains the failures that the caller of `sql` may see.
 * `sampleSize` is how many failures, and how many successes, are searched at most.
 */
export async function diagnose(sql: Sql, query: DiagnosisQuery, sampleSize?: number): Promise<Diagnosis> {
  const { from, to, ...filters } = query
  const rows = await sql.call('private.diagnosis_cells', {
    ...filters,
    rangeFrom: from,
    rangeTo: to,
    sampleSize,
  })
  const counted = rows[0] as unknown as CountedRange

  const causes = findCauses(counted)
  const accountNames = await accountNamesOf(sql, causes)
  const items: Finding[] = []
  const outages: Incident[] = []
  for (const cause of causes) {
    const figures = await measureIncident(sql, filters, counted, cause)
    if (!figures) continue
    if (cause.conditions.length > 0) items.push(toFinding(cause, figures, accountNames))
    else outages.push({ sentence: sentenceOf('All traffic', figures, []), ...figures })
  }
  return {
    range: { from: counted.from, to: counted.to, grain: 'exact' },
    total: counted.total,
    failed: counted.failed,
    sampled: counted.failureShare < 1 || counted.successShare < 1,
    items,
    outages,
  }
}

async function accountNamesOf(sql: Sql, causes: Cause[]): Promise<Map<string, string>> {
  const named = causes.flatMap((cause) => [...cause.conditions, ...cause.lookalikes])
  const ids = named.filter((each) => each.dimension === 'accountId').map((each) => each.value)
  const accounts = await sql.select<{ id: string; externalId: string }>(
    'select id, external_id from public.platform_accounts where id = any ($1)',
    [ids],
  )
  return new Map(accounts.map((account) => [account.id, account.externalId]))
}

function toFinding(cause: Cause, figures: IncidentFigures, accountNames: Map<string, string>): Finding {
  let { conditions, lookalikes } = cause
  const likelier = lookalikes.find(
    (each) => each.dimension === LIKELY_DIMENSIONS.get(figures.usualError.errorType),
  )
  if (likelier && conditions.length === 1) {
    lookalikes = [...conditions, ...lookalikes.filter((each) => each !== likelier)]
    conditions = [likelier]
  }
  const label = labelOf(conditions, accountNames)
  const otherLabels = lookalikes.map((each) => labelOf([each], accountNames))
  return {
    ...(conditions[0] as Condition),
    and: conditions[1] ?? null,
    label,
    sentence: sentenceOf(label, figures, otherLabels),
    ...figures,
    lookalikes,
  }
}
