import { type Comparison, commonOddsRatio, evidenceAbove } from './contrast.ts'
import type { Hypothesis, Strata } from './strata.ts'
import type { Suspect } from './suspects.ts'

/** A hypothesis, weighed against operations that are alike in the other causes. */
export interface Verdict extends Hypothesis {
  comparisons: Comparison[]
  /** The evidence that it must show, for being one of so many that could have been picked. */
  burden: number
  /** Evidence less burden, in nats. Above zero, chance is an unlikely explanation. */
  score: number
}

// Burdens in nats. They were set on the benchmark's tuning seeds.
const BASE_BURDEN = 5
const PAIR_BURDEN = 2
const PERIOD_BURDEN = 4.5
const FOLLOW_UP_BURDEN = 2

/** No two accounts or proxies are quite alike, so evidence counts only for what lies beyond this. */
const TOLERATED_ODDS_RATIO = 1.3
const MIN_ODDS_RATIO = 2

/** Weighs a suspect over the whole range and over its worst period. */
export function weigh(strata: Strata, suspect: Suspect): Verdict[] {
  const whole = strata.split({ suspect, period: null })
  const verdicts = [judge({ suspect, period: null }, whole)]
  const period = strata.worstPeriod(suspect, whole)
  if (period) verdicts.push(reweigh(strata, { suspect, period }))
  return verdicts
}

export function reweigh(strata: Strata, hypothesis: Hypothesis): Verdict {
  return judge(hypothesis, strata.split(hypothesis))
}

/** Whether the difference is large enough to act on, and not merely certain. */
export function isMaterial({ comparisons, burden }: Verdict): boolean {
  return (
    commonOddsRatio(comparisons) >= MIN_ODDS_RATIO &&
    evidenceAbove(TOLERATED_ODDS_RATIO, comparisons) > burden
  )
}

/** The same question for a hypothesis that an earlier finding pointed to, and so was not one of many. */
export function isConfirmed(verdict: Verdict): boolean {
  return isMaterial({ ...verdict, burden: FOLLOW_UP_BURDEN })
}

/** Whether most of its operations lie outside every known cause, and fail no more than the rest there. */
export function isHarmlessAlone(strata: Strata, hypothesis: Hypothesis): boolean {
  const [alone, ...shared] = strata.split(hypothesis) as [Comparison, ...Comparison[]]
  const sharedTotal = shared.reduce((sum, { inside }) => sum + inside.total, 0)
  if (alone.inside.total <= sharedTotal || alone.outside.total === 0) return false
  return commonOddsRatio([alone]) <= 1
}

export function byScore(a: Verdict, b: Verdict): number {
  return b.score - a.score
}

function judge({ suspect, period }: Hypothesis, split: Comparison[]): Verdict {
  let total = 0
  for (const { inside, outside } of split) total += inside.total + outside.total
  // A weighted Bonferroni correction: the values of a dimension share one allowance for false
  // findings by their traffic, so the allowance holds however many values there are.
  let burden = BASE_BURDEN + Math.log(total / suspect.total)
  if (suspect.conditions.length > 1) burden += PAIR_BURDEN
  if (period) burden += PERIOD_BURDEN

  const comparisons = split.filter(({ inside, outside }) => inside.total > 0 && outside.total > 0)
  return { suspect, period, comparisons, burden, score: evidenceAbove(1, comparisons) - burden }
}
