import { type Candidate, listCandidates } from './candidates.ts'
import { type CellTable, type Condition, type CountedCells, type Period, toTable } from './cells.ts'
import type { Comparison } from './contrast.ts'
import { onePerIncident, reclaimPeaks } from './periods.ts'
import { byScore, isConfirmed, type Scored, scoreCandidate, scoreHypothesis } from './score.ts'
import { Strata } from './strata.ts'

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

// These bound the work: each cause costs a pass over all candidates, and one over the shortlist.
const MAX_CAUSES = 12
const SHORTLISTED_PER_ROUND = 10

/** A value that was in use only while things were bad is named if it has this share of the outage's score. */
const LASTING_CAUSE_SHARE = 0.3

/** A pair gives way to one of its values only if that keeps this share of the pair's score. */
const WIDENED_SHARE = 0.75

/**
 * Finds what explains the failures, likeliest first: takes the candidate with the most evidence, looks
 * again among operations that are alike in what is known, and drops whatever a later cause explains.
 */
export function findCauses(counted: CountedCells): Cause[] {
  if (counted.cells.length === 0) return []
  const table = toTable(counted)
  const candidates = listCandidates(table)
  const everything = candidates[0] as Candidate
  const shortlist = new Set([everything])

  let causes: Scored[] = []
  for (let round = 0; round < MAX_CAUSES; round++) {
    const scored = significant(table, causes, candidates)
    for (const { candidate } of scored.slice(0, SHORTLISTED_PER_ROUND)) shortlist.add(candidate)
    const next = strongest(table, causes, scored, everything)
    if (!next) break
    causes = dropExplained(table, [...causes, next])
  }

  // An early pick was made before the later causes were known, so each is picked again given the rest.
  for (const cause of causes.length > 1 ? causes : []) {
    const others = causes.filter((other) => other !== cause)
    const replacement = strongest(table, others, significant(table, others, [...shortlist]), everything)
    causes = replacement ? [...others, replacement] : others
  }

  causes = reclaimPeaks(table, widenPairs(table, causes))

  // A slight difference is not reported, but stays known until here so that nothing is blamed for it.
  return onePerIncident(table, dropExplained(table, causes)).map(({ candidate, period, comparisons }) => ({
    conditions: candidate.conditions,
    period,
    lookalikes: lookalikesOf(candidate, candidates),
    comparisons,
  }))
}

/** The hypotheses that chance does not explain, given the known causes, strongest first. */
function significant(table: CellTable, known: Scored[], candidates: Candidate[]): Scored[] {
  const strata = new Strata(table, known)
  return candidates
    .flatMap((candidate) => scoreCandidate(strata, candidate).filter((each) => each.score > 0))
    .sort(byScore)
}

function strongest(
  table: CellTable,
  known: Scored[],
  scored: Scored[],
  everything: Candidate,
): Scored | undefined {
  const best = scored[0]
  if (!best?.period) return best

  // Whatever was in use during an outage looks bad for a while, so it must stand out within its own period.
  const meanwhile = scoreHypothesis(new Strata(table, known), { candidate: everything, period: best.period })
  if (meanwhile.score <= 0 || scoreHypothesis(new Strata(table, [...known, meanwhile]), best).score > 0)
    return best
  const lasting = scored.find((each) => each.period === null)
  return lasting && lasting.score >= meanwhile.score * LASTING_CAUSE_SHARE ? lasting : meanwhile
}

/**
 * Where other causes already fail most operations, a bad value shows less, so it can look like a pair
 * with whatever they spare. If the rest of its traffic fails more too, the value itself is the cause.
 */
function widenPairs(table: CellTable, causes: Scored[]): Scored[] {
  const options = causes.flatMap((cause, index) => {
    const { narrowerHalf } = cause.candidate
    if (!narrowerHalf) return []
    const alone = { candidate: narrowerHalf, period: cause.period }
    if (!isConfirmed(scoreHypothesis(new Strata(table, causes), alone))) return []
    const others = new Strata(table, causes.toSpliced(index, 1))
    const widened = scoreHypothesis(others, alone)
    const share = widened.score / scoreHypothesis(others, cause).score
    return share >= WIDENED_SHARE ? [{ index, widened, share }] : []
  })
  // One at a time, since the failures that one pair leaves unexplained would widen the others too.
  const [best] = options.sort((a, b) => b.share - a.share)
  return best ? widenPairs(table, causes.with(best.index, best.widened)) : causes
}

/** Scores each cause given all the others, and drops the weakest until all that remain are significant. */
function dropExplained(table: CellTable, causes: Scored[]): Scored[] {
  const scored = causes
    .map((cause, index) => scoreHypothesis(new Strata(table, causes.toSpliced(index, 1)), cause))
    .sort(byScore)
  const weakest = scored.at(-1)
  return weakest && weakest.score <= 0 ? dropExplained(table, scored.slice(0, -1)) : scored
}

function lookalikesOf(candidate: Candidate, candidates: Candidate[]): Condition[] {
  return candidates
    .filter(
      (other) => other !== candidate && other.conditions.length === 1 && other.total === candidate.total,
    )
    .filter((other) => other.members.every((member, index) => member === candidate.members[index]))
    .flatMap((other) => other.conditions)
}
