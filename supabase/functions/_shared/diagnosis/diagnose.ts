import type { Change, Diagnosis, DiagnosisQuery, Finding } from '../contract/diagnosis.ts'
import type { Sql } from '../postgres/database.ts'
import type { Cause } from './cause.ts'
import { type CountedCells, toTable } from './cells.ts'
import { measureChange } from './change.ts'
import { findCauses } from './find-causes.ts'
import { type IncidentFigures, measureIncident } from './incident.ts'
import { type Blame, blameOf } from './lookalikes.ts'
import { changeSentence, failureSentence, type Naming, namingOf } from './wording.ts'

type Counts = Pick<CountedCells, 'cells' | 'values'>

/** A cause of failures, with its exact figures. */
interface Measured {
  cause: Cause
  figures: IncidentFigures
  blame: Blame
}

/**
 * Says what is new in the entries that the caller of `sql` may see, and what explains their failures.
 * `sampleSize` is how many failures, how many successes, and how many earlier entries are searched at most.
 */
export async function diagnose(sql: Sql, query: DiagnosisQuery, sampleSize?: number): Promise<Diagnosis> {
  const { from, to, ...filters } = query
  const { summary, counts } = await sql.callOne<{
    summary: Omit<CountedCells, keyof Counts>
    counts: Counts
  }>('private.diagnosis_cells', { ...filters, rangeFrom: from, rangeTo: to, sampleSize })
  const table = toTable({ ...summary, ...counts })
  const { news, failures } = findCauses(table)

  const measured: Measured[] = []
  for (const cause of failures) {
    const figures = await measureIncident(sql, filters, table, cause, failures)
    if (figures) measured.push({ cause, figures, blame: blameOf(table, cause, figures.usualError.errorType) })
  }
  const names = await accountNamesOf(sql, [
    ...measured.map(({ blame }) => blame),
    ...news.map((cause) => blameOf(table, cause)),
  ])

  const changes = news.flatMap((cause): Change[] => {
    const { signal } = cause
    if (signal === 'failures') {
      return measured
        .filter((each) => each.cause === cause)
        .map((each) => toChange(each, namingOf(each.blame, names)))
    }
    const blame = blameOf(table, cause)
    const naming = namingOf(blame, names)
    const figures = measureChange(table, cause)
    const sentence = changeSentence(signal, naming, figures)
    return [{ signal, ...blame, label: naming.label, sentence, ...figures, usualError: null }]
  })
  const isBlamed = ({ blame }: Measured): boolean => blame.conditions.length > 0
  return {
    range: { from: summary.from, to: summary.to, grain: 'exact' },
    total: summary.total,
    failed: summary.failed,
    sampled: summary.failureShare < 1 || summary.successShare < 1,
    headline: changes[0] ?? null,
    alsoNew: changes.slice(1).filter(({ signal }) => signal !== 'failures'),
    items: measured.filter(isBlamed).map((each) => toFinding(each, namingOf(each.blame, names))),
    outages: measured
      .filter((each) => !isBlamed(each))
      .map(({ blame, figures }) => ({
        sentence: failureSentence(namingOf(blame, names), figures),
        ...figures,
      })),
  }
}

async function accountNamesOf(sql: Sql, blames: Blame[]): Promise<Map<string, string>> {
  const named = blames.flatMap((blame) => [...blame.conditions, ...blame.lookalikes])
  const ids = named.filter((each) => each.dimension === 'accountId').map((each) => each.value)
  const accounts = await sql.select<{ id: string; externalId: string }>(
    'select id, external_id from public.platform_accounts where id = any ($1)',
    [ids],
  )
  return new Map(accounts.map((account) => [account.id, account.externalId]))
}

function toFinding({ cause, figures, blame }: Measured, naming: Naming): Finding {
  return {
    ...blame.conditions[0]!,
    and: blame.conditions[1] ?? null,
    ...blame,
    isNew: cause.isNew,
    label: naming.label,
    sentence: failureSentence(naming, figures),
    ...figures,
  }
}

function toChange({ figures, blame }: Measured, naming: Naming): Change {
  const { total, failureRate, usualFailureRate, beganAt, beganInRange, usualError } = figures
  return {
    signal: 'failures',
    ...blame,
    label: naming.label,
    sentence: failureSentence(naming, figures),
    total,
    observed: failureRate,
    usual: usualFailureRate,
    beganAt,
    beganInRange,
    usualError,
  }
}
