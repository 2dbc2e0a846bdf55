import type { Candidate } from './candidates.ts'
import type { CellTable, Period } from './cells.ts'
import { byScore, isConfirmed, isHarmlessAlone, isMaterial, type Scored, scoreHypothesis } from './score.ts'
import { type Hypothesis, Strata } from './strata.ts'

/** An incident is over once this many failures that it would have caused have not happened. */
const MIN_SPARED_FAILURES = 5

/**
 * While known causes are at their worst, whatever overlaps them fails more too, up to all traffic.
 * A period that shows no more than that is given to those causes.
 */
export function reclaimPeaks(table: CellTable, causes: Scored[]): Scored[] {
  let reclaimed = causes
  for (const cause of causes.filter((each) => each.period)) {
    const others = reclaimed.filter((other) => other !== cause)
    const unrelated = others.filter((other) => !isSameIncident(cause, other))
    const strata = new Strata(table, unrelated)
    const peaks = unrelated
      .filter((other) => areConcurrent(other, cause))
      .map(({ candidate }) => scoreHypothesis(strata, { candidate, period: cause.period }))
      .filter(isConfirmed)
    if (peaks.length === 0) continue
    if (scoreHypothesis(new Strata(table, [...unrelated, ...peaks]), cause).score <= 0)
      reclaimed = [...others, ...peaks]
  }
  return reclaimed
}

/**
 * The causes worth reporting, strongest first, each until its recovery. An incident's peak or ragged
 * edge is not a second one, and is left out while it is scored, since it would share the evidence.
 */
export function onePerIncident(table: CellTable, causes: Scored[]): Scored[] {
  return causes
    .flatMap((cause) => {
      const unrelated = causes.filter((other) => !isSameIncident(cause, other))
      const strata = new Strata(table, unrelated)
      return isHarmlessAlone(strata, cause) ? [] : [scoreHypothesis(strata, cause)]
    })
    .filter(isMaterial)
    .sort(byScore)
    .map((cause) => ({
      ...cause,
      period: cause.period && untilRecovery(table, cause.candidate, cause.period),
    }))
    .filter((cause, rank, all) => !all.slice(0, rank).some((stronger) => isSameIncident(cause, stronger)))
}

/** Extends a period to the end of the range unless enough has succeeded since to show a recovery. */
function untilRecovery(table: CellTable, candidate: Candidate, period: Period): Period {
  const during = { total: 0, failed: 0 }
  const after = { total: 0, failed: 0 }
  for (const member of candidate.members) {
    const slice = table.slice[member] as number
    if (slice < period.first) continue
    const tally = slice > period.last ? after : during
    tally.total += table.total[member] as number
    tally.failed += table.failed[member] as number
  }
  const spared = (after.total * during.failed) / during.total - after.failed
  const isRecovered =
    spared >= MIN_SPARED_FAILURES && after.failed / after.total < during.failed / during.total / 2
  return isRecovered ? period : { first: period.first, last: table.sliceStarts.length - 1 }
}

function isSameIncident(a: Hypothesis, b: Hypothesis): boolean {
  return a.candidate === b.candidate && areConcurrent(a, b)
}

function areConcurrent({ period: a }: Hypothesis, { period: b }: Hypothesis): boolean {
  return !a || !b || (a.first <= b.last + 1 && b.first <= a.last + 1)
}
