import type { Incident, UsualError } from '../contract/diagnosis.ts'
import type { Row, Sql } from '../postgres/database.ts'
import type { CountedCells, Tally } from './cells.ts'
import type { Cause } from './find-causes.ts'

/** The answer of `diagnosis_cells`. */
export interface CountedRange extends CountedCells, Tally {
  from: string
  to: string
  /** The shares of failures and of successes that the cells hold. */
  failureShare: number
  successShare: number
}

export type IncidentFigures = Omit<Incident, 'sentence'>

interface Evidence extends Tally {
  firstFailureAt: string
  lastFailureAt: string
  usualError: UsualError | null
}

/** Reads a cause's exact figures from its rows. Null if they have been archived meanwhile. */
export async function measureIncident(
  sql: Sql,
  filters: Row,
  counted: CountedRange,
  cause: Cause,
): Promise<IncidentFigures | null> {
  const { own, rest } = estimateRates(counted, cause)
  const { first = 0, last = counted.sliceStarts.length - 1 } = cause.period ?? {}
  const beganInRange = first > 0
  const hasEnded = last < counted.sliceStarts.length - 1
  const slices = (start: number, end: number): string =>
    `["${counted.sliceStarts[start] ?? counted.from}","${counted.sliceStarts[end] ?? counted.to}")`

  const [evidence] = await sql.call<Evidence>('private.diagnosis_evidence', {
    ...filters,
    conditions: JSON.stringify(
      Object.fromEntries(cause.conditions.map((each) => [each.dimension, each.value])),
    ),
    rangeFrom: counted.from,
    rangeTo: counted.to,
    beganWithin: beganInRange ? slices(first - 1, first + 2) : null,
    endedWithin: hasEnded ? slices(last - 1, last + 2) : null,
    dividingRate: dividingRate(own, rest),
  })
  if (!evidence?.usualError) return null

  const { total, failed, usualError } = evidence
  const excessFailures = Math.max(0, Math.round(failed - total * rest))
  return {
    total,
    failed,
    failureRate: percentage(failed / total),
    restFailureRate: percentage(rest),
    excessFailures,
    shareOfFailures: percentage(Math.min(1, excessFailures / counted.failed)),
    usualError,
    beganAt: evidence.firstFailureAt,
    beganInRange,
    endedAt: hasEnded ? evidence.lastFailureAt : null,
  }
}

/** The cause's failure rate and that of like operations, with the sampling undone. */
function estimateRates(counted: CountedRange, { comparisons }: Cause): { own: number; rest: number } {
  const unsample = ({ total, failed }: Tally): Tally => ({
    failed: failed / counted.failureShare,
    total: failed / counted.failureShare + (total - failed) / counted.successShare,
  })
  let total = 0
  let failed = 0
  let expected = 0
  for (const comparison of comparisons) {
    const inside = unsample(comparison.inside)
    const outside = unsample(comparison.outside)
    total += inside.total
    failed += inside.failed
    expected += (inside.total * outside.failed) / outside.total
  }
  return { own: failed / total, rest: expected / total }
}

/** The failure rate at which a run of operations is as likely under the high rate as under the low. */
function dividingRate(high: number, low: number): number {
  const [bad, good] = [Math.min(high, 0.99), Math.max(low, high / 100)]
  const perSuccess = Math.log((1 - good) / (1 - bad))
  return bad > good ? perSuccess / (perSuccess + Math.log(bad / good)) : good
}

function percentage(fraction: number): number {
  return Math.round(fraction * 10_000) / 100
}
