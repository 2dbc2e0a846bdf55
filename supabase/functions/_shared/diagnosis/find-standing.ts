import { type Cause, isPartOf } from './cause.ts'
import { cellsDuring, cellsWithAll, type Table, type Value } from './cells.ts'
import {
  bounded,
  type Contrast,
  contrastOf,
  evidenceOf,
  MIN_ODDS_RATIO,
  median,
  minus,
  odds,
  oddsRatioOf,
  type Tally,
  TOLERATED_ODDS_RATIO,
  tallyOf,
  timesOdds,
} from './evidence.ts'
import { localize, type Question, splitByValue } from './localize.ts'
import { copyOf, type Reading } from './reading.ts'

const MAX_CAUSES = 12
const SEEDS = 3

// In nats: the cost of any claim, and more for each further condition.
const BASE_COST = 5
const CONDITION_COST = 2

/** The spread of the accounts' log odds, where too few of them have the traffic to measure it. */
const DEFAULT_SPREAD = 0.3

interface Suspect {
  values: Value[]
  cells: Int32Array
}

/**
 * Finds the traffic that fails more than the rest throughout the range, likeliest first: takes the value
 * with the most evidence, localizes it, adds it to what is expected, and looks again. That clears a bystander.
 */
export function findStanding(table: Table, failures: Reading): Cause[] {
  const reading = copyOf(failures)
  const period = { first: table.rangeSlice, last: table.lastSlice }
  const range = cellsDuring(table, table.everyCell, period)
  const suspectOf = (values: Value[]): Suspect => ({
    values,
    cells: cellsDuring(table, cellsWithAll(table, values), period),
  })
  const expect = (known: Suspect[], isWeighted = true): Tally =>
    stratify(reading, failures, range, known, isWeighted)
  const all = expect([])
  if (all.bad === 0 || all.bad === all.total) return []
  const costOf = (conditions: number, total: number): number =>
    BASE_COST + CONDITION_COST * (conditions - 1) + Math.log(all.total / total)
  const contrastWithRest = ({ cells }: Suspect, known: Suspect[], isWeighted?: boolean): Contrast => {
    const everything = expect(known, isWeighted)
    const inside = tallyOf(reading, cells)
    return contrastOf(inside, minus(everything, inside), 1, 0.3)
  }
  const questionWithin = (everything: Tally): Question => ({
    table,
    reading,
    period,
    contrast: ({ during }, suspect) => contrastOf(during, minus(everything, suspect.during), 1, 0.3),
    fit: evidenceOf,
    mayBeEverything: false,
  })

  let known: Suspect[] = []
  while (known.length < MAX_CAUSES) {
    const everything = expect(known)
    const question = questionWithin(everything)
    const scoreOf = (conditions: number, during: Tally): number =>
      evidenceOf(contrastOf(during, minus(everything, during), 1, 0.3)) - costOf(conditions, during.total)
    const [next] = splitByValue(question, range)
      .map(({ value, split }) => ({ value, score: scoreOf(1, split.during) }))
      .filter(({ score }) => score > -BASE_COST)
      .sort((a, b) => b.score - a.score)
      .slice(0, SEEDS)
      .map(({ value }) => suspectOf(localize(question, [value])))
      .map((suspect) => ({ suspect, score: scoreOf(suspect.values.length, tallyOf(reading, suspect.cells)) }))
      .sort((a, b) => b.score - a.score)
    if (!next || next.score <= 0) break
    known.push(next.suspect)
  }

  // An early pick was made before the later ones were known, and they may explain it, or a part of it.
  for (const suspect of [...known]) {
    const others = known.filter((other) => other !== suspect)
    const contrast = contrastWithRest(suspect, others)
    if (evidenceOf(contrast) <= costOf(suspect.values.length, contrast.size)) known = others
    else {
      const values = localize(questionWithin(expect(others)), suspect.values)
      if (isPartOf(values, suspect.values)) Object.assign(suspect, suspectOf(values))
    }
  }

  const accounts = table.values
    .filter(({ condition }) => condition.dimension === 'accountId')
    .map((value) => suspectOf([value]))
  const concentrations = new Map(known.map((suspect) => [suspect, concentrationOf(table, failures, suspect)]))
  expect(
    known.filter((suspect) => concentrations.get(suspect)! < 0.3),
    false,
  )
  const spread = spreadOf(reading, accounts)

  return known
    .flatMap((suspect, index) => {
      // A cause is often worse in places. That is not another cause.
      if (known.slice(0, index).some((wider) => isPartOf(suspect.values, wider.values))) return []
      const others = known.filter((other) => !isPartOf(other.values, suspect.values))
      const contrast = contrastWithRest(suspect, others)
      const ratio = oddsRatioOf(contrast)
      // Its accounts are a draw from all accounts, and more entries of the same few prove no more.
      const beyondAccounts = Math.log(ratio) ** 2 / (2 * spread ** 2 * concentrations.get(suspect)! + 1e-9)
      const cost = costOf(suspect.values.length, contrast.size)
      const evidence = 1 / (1 / evidenceOf(contrast) + 1 / beyondAccounts)
      if (
        ratio < MIN_ODDS_RATIO ||
        Math.min(evidence, 2 * evidenceOf(contrast, TOLERATED_ODDS_RATIO)) <= cost
      )
        return []
      const plain = contrastWithRest(suspect, others, false)
      const cause: Cause = {
        signal: 'failures',
        values: suspect.values,
        period: null,
        isNew: false,
        isOngoing: true,
        rate: timesOdds(plain.rate, reading.oddsFactor),
        usualRate: timesOdds(plain.usual, reading.oddsFactor),
        harm: (plain.size * (plain.rate - plain.usual)) / table.counted.failureShare,
      }
      return [{ cause, evidence: evidenceOf(contrast) - cost }]
    })
    .sort((a, b) => b.evidence - a.evidence)
    .map(({ cause }) => cause)
}

/**
 * Sets what `reading` expects of each cell to the failure rate of the cells that the same known causes
 * cover, so that traffic is only ever compared with its like. Where a known cause already fails much, another
 * shows less, so those cells can be given less weight. Returns the range's tally.
 */
function stratify(
  reading: Reading,
  source: Reading,
  range: Int32Array,
  known: Suspect[],
  isWeighted: boolean,
): Tally {
  const strata = new Uint16Array(reading.total.length)
  for (const [index, { cells }] of known.entries()) {
    for (let at = 0; at < cells.length; at++) strata[cells[at]!]! |= 1 << index
  }
  const totals = new Float64Array(1 << known.length)
  const failures = new Float64Array(totals.length)
  for (let at = 0; at < range.length; at++) {
    const cell = range[at]!
    totals[strata[cell]!]! += source.total[cell]!
    failures[strata[cell]!]! += source.bad[cell]!
  }
  const rates = failures.map((failed, stratum) => failed / (totals[stratum]! || 1))
  const weights = rates.map((rate) =>
    isWeighted && rate > rates[0]! ? Math.max(0.2, Math.sqrt(rates[0]! / rate)) : 1,
  )
  for (let at = 0; at < range.length; at++) {
    const cell = range[at]!
    const stratum = strata[cell]!
    reading.total[cell] = source.total[cell]! * weights[stratum]!
    reading.bad[cell] = source.bad[cell]! * weights[stratum]!
    reading.expected[cell] = reading.total[cell]! * rates[stratum]!
  }
  return tallyOf(reading, range)
}

/** Herfindahl's index of its traffic by account: 1 for one account, and 1/n for n equal ones. */
function concentrationOf(table: Table, reading: Reading, { cells }: Suspect): number {
  const isCovered = new Uint8Array(table.slice.length)
  for (const cell of cells) isCovered[cell] = 1
  const { total } = tallyOf(reading, cells)
  let index = 0
  for (const { condition, cells: own } of table.values) {
    if (condition.dimension !== 'accountId') continue
    let covered = 0
    for (let at = 0; at < own.length; at++) covered += isCovered[own[at]!]! * reading.total[own[at]!]!
    index += (covered / total) ** 2
  }
  return index
}

/** The standard deviation of the accounts' log odds that chance leaves unexplained. Outliers are capped (Huber). */
function spreadOf(reading: Reading, accounts: Suspect[]): number {
  const measured = accounts
    .map(({ cells }) => tallyOf(reading, cells))
    .filter(({ total, bad, expected }) => expected >= 3 && total - expected >= 3 && bad < total * 0.9)
    .map(({ total, bad, expected }) => ({
      logOdds: Math.log(odds((bad + 0.5) / (total + 1)) / odds(bounded((expected + 0.5) / (total + 1)))),
      variance: 1 / (bad + 0.5) + 1 / (total - bad + 0.5),
    }))
  if (measured.length < 8) return DEFAULT_SPREAD
  const centre = median(measured.map(({ logOdds }) => logOdds))!
  const misfit = (spread: number): number =>
    measured.reduce(
      (sum, each) => sum + Math.min((each.logOdds - centre) ** 2 / (each.variance + spread ** 2), 4),
      0,
    )
  let spread = 0.1
  // A normal's square, capped at 4, has a mean of 0.92.
  while (spread < 2 && misfit(spread) > 0.92 * measured.length) spread += 0.05
  return spread
}
