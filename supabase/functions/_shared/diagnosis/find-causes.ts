import type { Cell, Condition, CountedCells, Period } from './cells.ts'
import type { Comparison } from './contrast.ts'
import { Strata } from './strata.ts'
import { listSuspects, type Suspect } from './suspects.ts'
import { isMaterial, reweigh, type Verdict, weigh } from './verdict.ts'

export interface Cause {
  /** One value or a pair. None means that everything failed more, for a period. */
  conditions: Condition[]
  /** Null when it held throughout the range. */
  period: Period | null
  /** Other values that cover exactly the same operations, so that no count can tell them apart. */
  lookalikes: Condition[]
  /** Its operations beside those that are alike in the other causes. */
  comparisons: Comparison[]
}

/** Bounds the work: each cause costs two passes over the suspects. */
const MAX_CAUSES = 12

/** A value that was in use only while things were bad is named if it has this share of the outage's score. */
const LASTING_CAUSE_SHARE = 0.3

/** An incident is over once this many failures that it would have caused have not happened. */
const MIN_SPARED_FAILURES = 5

/**
 * Finds what explains the failures, likeliest first: takes the suspect with the most evidence, looks
 * again among operations that are alike in what is known, and drops whatever a later cause explains.
 */
export function findCauses(counted: CountedCells): Cause[] {
  if (counted.cells.length === 0) return []
  const suspects = listSuspects(counted)

  let causes: Verdict[] = []
  for (let round = 0; round < MAX_CAUSES; round++) {
    const next = strongest(counted, causes, suspects)
    if (!next) break
    causes = dropExplained(counted, [...causes, next])
  }

  // An early pick was made before the later causes were known, so each is picked again given the rest.
  for (const cause of causes.length > 1 ? causes : []) {
    const others = causes.filter((other) => other !== cause)
    const replacement = strongest(counted, others, suspects)
    causes = replacement ? [...others, replacement] : others
  }

  // A slight difference is not reported, but stays known until here so that nothing is blamed for it.
  return dropExplained(counted, causes)
    .filter(isMaterial)
    .filter((cause, rank, all) => !all.slice(0, rank).some((stronger) => isSameIncident(cause, stronger)))
    .map(({ suspect, period, comparisons }) => ({
      conditions: suspect.conditions,
      period: period && untilRecovery(counted, suspect, period),
      lookalikes: lookalikesOf(suspect, suspects),
      comparisons,
    }))
}

function strongest(counted: CountedCells, known: Verdict[], suspects: Suspect[]): Verdict | undefined {
  const strata = new Strata(counted, known)
  const verdicts = suspects
    .flatMap((suspect) => weigh(strata, suspect).filter((verdict) => verdict.score > 0))
    .sort(byScore)
  const best = verdicts[0]
  const outage = verdicts.find((verdict) => verdict.suspect.conditions.length === 0)
  if (!best?.period || !outage) return best

  // Whatever was in use during an outage looks bad for a while, so it must stand out within the outage.
  if (reweigh(new Strata(counted, [...known, outage]), best).score > 0) return best
  const lasting = verdicts.find((verdict) => verdict.period === null)
  return lasting && lasting.score >= outage.score * LASTING_CAUSE_SHARE ? lasting : outage
}

/** Weighs each cause given all the others, and drops the weakest until all that remain stand. */
function dropExplained(counted: CountedCells, causes: Verdict[]): Verdict[] {
  const verdicts = causes
    .map((cause, index) => reweigh(new Strata(counted, causes.toSpliced(index, 1)), cause))
    .sort(byScore)
  const weakest = verdicts.at(-1)
  return weakest && weakest.score <= 0 ? dropExplained(counted, verdicts.slice(0, -1)) : verdicts
}

/** The ragged edge of an incident, or its peak, is not a second one. */
function isSameIncident(a: Verdict, b: Verdict): boolean {
  if (a.suspect !== b.suspect) return false
  return (
    !a.period || !b.period || (a.period.first <= b.period.last + 1 && b.period.first <= a.period.last + 1)
  )
}

/** Extends a period to the end of the range unless enough has succeeded since to show a recovery. */
function untilRecovery(counted: CountedCells, suspect: Suspect, period: Period): Period {
  const during = { total: 0, failed: 0 }
  const after = { total: 0, failed: 0 }
  for (const member of suspect.members) {
    const [slice, total, failed] = counted.cells[member] as Cell
    if (slice < period.first) continue
    const tally = slice > period.last ? after : during
    tally.total += total
    tally.failed += failed
  }
  const spared = (after.total * during.failed) / during.total - after.failed
  const isRecovered =
    spared >= MIN_SPARED_FAILURES && after.failed / after.total < during.failed / during.total / 2
  return isRecovered ? period : { first: period.first, last: counted.sliceStarts.length - 1 }
}

function lookalikesOf(suspect: Suspect, suspects: Suspect[]): Condition[] {
  return suspects
    .filter((other) => other !== suspect && other.conditions.length === 1 && other.total === suspect.total)
    .filter((other) => other.members.every((member, index) => member === suspect.members[index]))
    .flatMap((other) => other.conditions)
}

function byScore(a: Verdict, b: Verdict): number {
  return b.score - a.score
}
