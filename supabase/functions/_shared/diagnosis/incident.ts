import type { Incident, UsualError } from '../contract/diagnosis.ts'
import type { Row, Sql } from '../postgres/database.ts'
import type { Cause } from './cause.ts'
import { cellsDuring, cellsWithAll, sumOver, type Table } from './cells.ts'
import { percentage } from './percent.ts'
import { dividingRate } from './timeline.ts'

export type IncidentFigures = Omit<Incident, 'sentence'>

interface Evidence {
  total: number
  failed: number
  firstFailureAt: string
  lastFailureAt: string
  usualError: UsualError | null
}

/** Reads the exact figures of one of `causes` from its rows. Null if they have been archived meanwhile. */
export async function measureIncident(
  sql: Sql,
  filters: Row,
  table: Table,
  cause: Cause,
  causes: Cause[],
): Promise<IncidentFigures | null> {
  const { counted, rangeSlice, lastSlice } = table
  const { first = rangeSlice, last = lastSlice } = cause.period ?? {}
  const beganInRange = cause.period !== null && first >= rangeSlice && first > 0
  const edge = (slice: number): string => {
    if (slice <= rangeSlice) return counted.from
    return slice > lastSlice ? counted.to : counted.edges[slice]!
  }
  // A thin cause is seen in few slices, so its edges may lie a little outside of its period.
  const around = (slice: number): string => `["${edge(slice - 1)}","${edge(slice + 2)}")`

  const conditions = cause.values.map(({ condition }) => [condition.dimension, condition.value])
  const evidence = await sql.callOne<Evidence>('private.diagnosis_evidence', {
    ...filters,
    conditions: JSON.stringify(Object.fromEntries(conditions)),
    rangeFrom: edge(first - 1),
    rangeTo: edge(last + 2),
    beganWithin: beganInRange ? around(first) : null,
    endedWithin: cause.isOngoing ? null : around(last),
    dividingRate: dividingRate(cause.rate, cause.usualRate),
  })
  if (!evidence.usualError) return null

  const { total, failed, usualError } = evidence
  const rest = restRate(table, cause, causes)
  const excessFailures = Math.max(0, Math.round(failed - total * rest))
  return {
    total,
    failed,
    failureRate: percentage(failed / total),
    restFailureRate: percentage(rest),
    usualFailureRate: cause.period && first > 0 ? percentage(cause.usualRate) : null,
    excessFailures,
    shareOfFailures: percentage(Math.min(1, excessFailures / counted.failed)),
    usualError,
    beganAt: first < rangeSlice ? counted.edges[first]! : evidence.firstFailureAt,
    beganInRange,
    endedAt: cause.isOngoing ? null : evidence.lastFailureAt,
  }
}

/** The rate meanwhile of the traffic that no cause covers or, where there is none, the usual one. */
function restRate(table: Table, cause: Cause, causes: Cause[]): number {
  if (!cause.period) return cause.values.length > 0 ? cause.usualRate : 0
  const { cells, failureShare, successShare } = table.counted
  const isCovered = new Uint8Array(table.slice.length)
  for (const { values, period } of causes) {
    if (!period && values.length === 0) continue
    for (const cell of cellsDuring(table, cellsWithAll(table, values), period ?? cause.period))
      isCovered[cell] = 1
  }
  const rest = cellsDuring(table, table.everyCell, cause.period).filter((cell) => !isCovered[cell])
  if (rest.length === 0) return cause.usualRate
  const failed = sumOver(cells.failed, rest)
  return failed / (failed + ((sumOver(cells.total, rest) - failed) * failureShare) / successShare)
}
