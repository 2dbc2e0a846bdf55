import type { Candidate } from './candidates.ts'
import { type Comparison, commonOddsRatio, evidenceAbove } from './contrast.ts'
import type { Hypothesis, Strata } from './strata.ts'

/** A hypothesis, scored against operations that are alike in the other causes. */
export interface Scored extends Hypothesis {
  comparisons: Comparison[]
  /** The evidence that it must show, for being one of so many that could have been picked. */
  penalty: number
  /** Evidence less penalty, in nats. Above zero, chance is an unlikely explanation. */
  score: number
}

// Penalties in nats. They were set on the benchmark's tuning seeds.
const BASE_PENALTY = 5
const PAIR_PENALTY = 2
const PERIOD_PENALTY = 4.5
const FOLLOW_UP_PENALTY = 2

/** No two accounts or proxies are quite alike, so evidence counts only for what lies beyond this. */
const TOLERATED_ODDS_RATIO = 1.3
const MIN_ODDS_RATIO = 2

/** Scores a candidate over the whole range and over its worst period. */
export function scoreCandidate(strata: Strata, candidate: Candidate): Scored[] {
  const whole = strata.split({ candidate, period: null })
  const scored = [scoreSplit({ candidate, period: null }, whole)]
  const period = strata.worstPeriod(candidate, whole)
  if (period) scored.push(scoreHypothesis(strata, { candidate, period }))
  return scored
}

export function scoreHypothesis(strata: Strata, hypothesis: Hypothesis): Scored {
  return scoreSplit(hypothesis, strata.split(hypothesis))
}

/** Whether the difference is large enough to act on, and not merely certain. */
export function isMaterial({ comparisons, penalty }: Scored): boolean {
  return (
    commonOddsRatio(comparisons) >= MIN_ODDS_RATIO &&
    evidenceAbove(TOLERATED_ODDS_RATIO, comparisons) > penalty
  )
}

/** The same question for a hypothesis that an earlier finding pointed to, and so was not one of many. */
export function isConfirmed(scored: Scored): boolean {
  return isMaterial({ ...scored, penalty: FOLLOW_UP_PENALTY })
}

/** Whether most of its operations lie outside every known cause, and fail no more than the rest there. */
export function isHarmlessAlone(strata: Strata, hypothesis: Hypothesis): boolean {
  const [alone, ...shared] = strata.split(hypothesis) as [Comparison, ...Comparison[]]
  const sharedTotal = shared.reduce((sum, { inside }) => sum + inside.total, 0)
  if (alone.inside.total <= sharedTotal || alone.outside.total === 0) return false
  return commonOddsRatio([alone]) <= 1
}

export function byScore(a: Scored, b: Scored): number {
  return b.score - a.score
}

function scoreSplit({ candidate, period }: Hypothesis, split: Comparison[]): Scored {
  let total = 0
  for (const { inside, outside } of split) total += inside.total + outside.total
  // A weighted Bonferroni correction: the values of a dimension share one allowance for false
  // findings by their traffic, so the allowance holds however many values there are.
  let penalty = BASE_PENALTY + Math.log(total / candidate.total)
  if (candidate.conditions.length > 1) penalty += PAIR_PENALTY
  if (period) penalty += PERIOD_PENALTY

  const comparisons = split.filter(({ inside, outside }) => inside.total > 0 && outside.total > 0)
  return { candidate, period, comparisons, penalty, score: evidenceAbove(1, comparisons) - penalty }
}
