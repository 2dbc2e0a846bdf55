/** Some entries, how many of them were bad, and how many the model expects to be. */
export interface Tally {
  total: number
  bad: number
  expected: number
}

/** The same for each cell. A search takes a cell out by setting all three to zero. */
export type Tallies = Record<keyof Tally, Float64Array>

export const NOTHING: Tally = { total: 0, bad: 0, expected: 0 }

export function tallyOf(tallies: Tallies, cells: Int32Array): Tally {
  let [total, bad, expected] = [0, 0, 0]
  for (let at = 0; at < cells.length; at++) {
    const cell = cells[at]!
    total += tallies.total[cell]!
    bad += tallies.bad[cell]!
    expected += tallies.expected[cell]!
  }
  return { total, bad, expected }
}

export function plus(a: Tally, b: Tally): Tally {
  return { total: a.total + b.total, bad: a.bad + b.bad, expected: a.expected + b.expected }
}

export function minus(a: Tally, b: Tally): Tally {
  return { total: a.total - b.total, bad: a.bad - b.bad, expected: a.expected - b.expected }
}

/** Some entries' rate beside the usual one. Sizes are in independent entries: counts over the dispersion. */
export interface Contrast {
  size: number
  rate: number
  usualSize: number
  usual: number
}

/** How many bad entries' worth of trust the model keeps once a reference contradicts it. */
const WEAK_PRIOR = 0.3

/**
 * Sets `inside` against a reference, such as its own past. The model carries the reference's rate over to
 * the mix of traffic inside, and stands in for a reference that is thin, with the weight of `prior` bad entries.
 */
export function contrastOf(inside: Tally, reference: Tally, dispersion: number, prior: number): Contrast {
  if (inside.total < 0.5) return { size: 0, rate: 0.5, usualSize: 0, usual: 0.5 }
  const modelled = bounded(inside.expected / inside.total)
  const hasReference = reference.total >= 0.5
  const there = hasReference ? bounded(reference.expected / reference.total) : modelled
  const [size, bad] = [reference.total / dispersion, reference.bad / dispersion]
  const isWorse = hasReference && bad > size * there && reference.total * divergence(bad / size, there) > 1.5
  // The model was fitted on the reference, so it adds less the more the reference says itself.
  const weight = Math.max(WEAK_PRIOR, isWorse ? 0 : prior - size * there)
  const usualSize = size + weight / there
  const own = bounded((bad + weight) / usualSize)
  return {
    size: inside.total / dispersion,
    rate: inside.bad / inside.total,
    usualSize,
    usual: bounded(timesOdds(modelled, odds(own) / odds(there))),
  }
}

/** Rates drift over a day, and no two proxies are quite alike, so a difference counts only beyond this. */
export const TOLERATED_ODDS_RATIO = 1.4

/** A difference below this may be certain, but is not worth acting on. */
export const MIN_ODDS_RATIO = 2

/** The log-likelihood ratio, in nats, for odds that are more than `tolerated` times the usual. */
export function evidenceOf({ size, rate, usualSize, usual }: Contrast, tolerated = 1): number {
  const allowed = timesOdds(usual, tolerated)
  if (rate <= allowed) return 0
  const pooled = (size * rate + usualSize * allowed) / (size + usualSize)
  return size * divergence(rate, pooled) + usualSize * divergence(allowed, pooled)
}

export function oddsRatioOf({ rate, usual, size }: Contrast): number {
  return odds((rate * size + 0.5 * usual) / (size + 0.5)) / odds(usual)
}

/** Kullback-Leibler: the nats that each entry gives for a rate of `rate` against one of `other`. */
export function divergence(rate: number, other: number): number {
  const [p, q] = [bounded(rate), bounded(other)]
  return p * Math.log(p / q) + (1 - p) * Math.log((1 - p) / (1 - q))
}

export function timesOdds(rate: number, factor: number): number {
  return (rate * factor) / (1 - rate + rate * factor)
}

export function odds(rate: number): number {
  return rate / (1 - rate)
}

export function bounded(rate: number): number {
  return Math.min(Math.max(rate, 1e-6), 1 - 1e-6)
}

export function median(numbers: number[]): number | undefined {
  return numbers.toSorted((a, b) => a - b)[numbers.length >> 1]
}
