import type { Tally } from './cells.ts'

/** Operations that are alike in every cause known so far, split by whether the candidate covers them. */
export interface Comparison {
  inside: Tally
  outside: Tally
}

/** Stands in for an infinite ratio, as when nothing else failed. */
const MAX_ODDS_RATIO = 1e6

/**
 * The Mantel-Haenszel estimate of how much the candidate multiplies the odds of failing. Odds, unlike
 * rates, keep their ratio when failures and successes are sampled at different rates.
 */
export function commonOddsRatio(comparisons: Comparison[]): number {
  let supporting = 0
  let opposing = 0
  for (const { inside, outside } of comparisons) {
    const total = inside.total + outside.total
    supporting += (inside.failed * (outside.total - outside.failed)) / total
    opposing += (outside.failed * (inside.total - inside.failed)) / total
  }
  if (supporting === 0) return 0
  return Math.min(supporting / opposing, MAX_ODDS_RATIO)
}

/** The log-likelihood ratio, in nats, for odds that are more than `tolerated` times the rest's. */
export function evidenceAbove(tolerated: number, comparisons: Comparison[]): number {
  const ratio = commonOddsRatio(comparisons)
  if (ratio <= tolerated) return 0
  let evidence = 0
  for (const comparison of comparisons) {
    evidence += logLikelihood(comparison, ratio) - logLikelihood(comparison, tolerated)
  }
  return evidence
}

function logLikelihood(comparison: Comparison, oddsRatio: number): number {
  const { inside, outside } = comparison
  const fitted = fitFailuresInside(comparison, oddsRatio)
  return binomial(inside, fitted) + binomial(outside, inside.failed + outside.failed - fitted)
}

/** The count that gives the two-by-two table this odds ratio and keeps its margins: a quadratic's root. */
function fitFailuresInside({ inside, outside }: Comparison, oddsRatio: number): number {
  const failed = inside.failed + outside.failed
  const a = oddsRatio - 1
  const b = oddsRatio * (inside.total + failed) + outside.total - failed
  const c = oddsRatio * inside.total * failed
  if (c === 0) return 0
  return (2 * c) / (b + Math.sqrt(Math.max(0, b * b - 4 * a * c)))
}

function binomial({ total, failed }: Tally, expected: number): number {
  const rate = Math.min(Math.max(expected / total, 1e-12), 1 - 1e-12)
  return failed * Math.log(rate) + (total - failed) * Math.log(1 - rate)
}
