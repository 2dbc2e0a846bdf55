import { isDeepStrictEqual } from 'node:util'
import type { Diagnosis } from '../../../supabase/functions/_shared/contract/diagnosis.ts'
import { toTable } from '../../../supabase/functions/_shared/diagnosis/cells.ts'
import { findCauses } from '../../../supabase/functions/_shared/diagnosis/find-causes.ts'
import type { Stack } from '../../stack/index.ts'
import { type BenchOptions, type BenchResult, figure, median, timeMs } from '../benchmark.ts'
import { callFunction } from '../clients.ts'
import { createFleet, loadHistory, withDatabase } from '../fleet.ts'
import { diagnoseLog, keyOf, twoProportionTest } from './answers.ts'
import { readCases } from './cases.ts'
import { DAY_MS } from './noisy-fleet.ts'
import { createNoisyScenario, NOISY_INCIDENTS, type NoisyKind, QUIET_DAY } from './noisy-scenarios.ts'
import { createScenario, INCIDENTS, QUIET_PERIODS, type ScenarioKind, toLog } from './scenarios.ts'
import { diagnoseThroughStack } from './through-stack.ts'

const DEFAULT_ROWS = 50_000
const SEEDS = { noisy: 20, quietDay: 100, clean: 15, quietPeriod: 15 }

/** Any time in the past will do. */
const END = Date.UTC(2026, 0, 1)

/** Whether the diagnosis, and the baseline, were right by the same rule. */
interface Outcome {
  kind: string
  ours: boolean
  baseline: boolean
}

/** The model's constants were set on seeds named "tuning-N". These are others. */
function play<Kind extends string>(
  kinds: Kind[],
  seeds: number,
  mark: (kind: Kind, seed: string) => Omit<Outcome, 'kind'>,
): Outcome[] {
  return kinds.flatMap((kind) =>
    Array.from({ length: seeds }, (_, seed) => ({ kind, ...mark(kind, `report-${seed}`) })),
  )
}

function markNoisy(kind: NoisyKind, seed: string): Omit<Outcome, 'kind'> {
  const { log, truth } = createNoisyScenario(kind, seed, END)
  // The baseline looks at the last 4 hours, which suits these faults better than the whole day does.
  const baseline = twoProportionTest(log, END - DAY_MS / 6)
  return {
    ours: isDeepStrictEqual(diagnoseLog(log).headline, truth),
    baseline: isDeepStrictEqual(baseline.headline, truth),
  }
}

function markClean(kind: ScenarioKind, seed: string): Omit<Outcome, 'kind'> {
  const { operations, faults } = createScenario(kind, seed)
  const log = toLog(operations, END)
  const causes = faults.map((fault) => keyOf(fault.conditions))
  const isRight = ([first]: string[]): boolean =>
    first === undefined ? causes.length === 0 : causes.includes(first)
  // Most of these faults have no period before them, so the baseline compares with the rest.
  return {
    ours: isRight(diagnoseLog(log).findings),
    baseline: isRight(twoProportionTest(log, log.from, 'rest').findings),
  }
}

function score(outcomes: Outcome[]): object {
  const percent = (side: 'ours' | 'baseline'): number =>
    figure((100 * outcomes.filter((outcome) => outcome[side]).length) / outcomes.length)
  return { scenarios: outcomes.length, rightPercent: percent('ours'), baselinePercent: percent('baseline') }
}

function scoreCases(path: string): BenchResult {
  const outcomes = readCases(path, END).map(({ name, causes, log }) => {
    const { headline, findings } = diagnoseLog(log)
    return {
      name,
      ours: causes.includes(findings[0]!),
      headline: causes.includes(headline?.cause as string),
      // The baseline is told that the alarm's minute is the one to test.
      baseline: causes.includes(twoProportionTest(log, END - 60_000).findings[0]!),
    }
  })
  const right = (side: 'ours' | 'headline' | 'baseline'): number =>
    outcomes.filter((outcome) => outcome[side]).length
  return {
    cases: outcomes.length,
    casesRight: right('ours'),
    headlinesRight: right('headline'),
    baselineCasesRight: right('baseline'),
    missed: outcomes.filter(({ ours }) => !ours).map(({ name }) => name),
  }
}

/** One noisy day of each kind, through ingest, Postgres and the route. */
async function playThroughStack(stack: Stack, kinds: NoisyKind[]): Promise<object> {
  const counts = { scenarios: 0, right: 0, sameAsInMemory: 0 }
  for (const kind of kinds) {
    const { log, truth } = createNoisyScenario(kind, 'report-stack', Date.now() - 60_000, {
      operations: 4000,
    })
    const answer = await diagnoseThroughStack(stack, log)
    counts.scenarios += 1
    counts.right += Number(isDeepStrictEqual(answer.headline, truth))
    counts.sameAsInMemory += Number(isDeepStrictEqual(answer, diagnoseLog(log)))
  }
  return counts
}

/** How long the route takes over a healthy fleet's day, and how much of that is the function's own CPU. */
async function timeRoute(stack: Stack, rows: number): Promise<object> {
  const to = new Date()
  const from = new Date(to.getTime() - 23 * 3_600_000)
  await loadHistory(stack.dbUrl, { accountIds: await createFleet(stack.dbUrl), rows, from, to })
  const ask = (): Promise<Diagnosis> => callFunction(stack, 'api/reports/why')
  const { total, items } = await ask()
  const times = [await timeMs(ask), await timeMs(ask), await timeMs(ask)]

  const cells = await withDatabase(stack.dbUrl, (db) =>
    db.query('select summary, counts::text from private.diagnosis_cells()'),
  )
  const before = process.cpuUsage()
  findCauses(toTable({ ...cells.rows[0].summary, ...JSON.parse(cells.rows[0].counts) }))
  const searchCpuMs = figure(process.cpuUsage(before).user / 1000)
  return { rows: total, findings: items.length, medianMs: figure(median(times)), searchCpuMs }
}

export async function run({
  rows = DEFAULT_ROWS,
  cases,
  progress,
  stack,
}: BenchOptions): Promise<BenchResult> {
  if (cases) return scoreCases(cases)

  const noisyKinds = Object.keys(NOISY_INCIDENTS) as NoisyKind[]
  progress('noisy fleets')
  const noisy = play(noisyKinds, SEEDS.noisy, markNoisy)
  const quietDays = play([QUIET_DAY], SEEDS.quietDay, markNoisy)
  progress('clean fleets')
  const clean = play(Object.keys(INCIDENTS) as ScenarioKind[], SEEDS.clean, markClean)
  const quietPeriods = play(Object.keys(QUIET_PERIODS) as ScenarioKind[], SEEDS.quietPeriod, markClean)

  const target = await stack()
  progress(`the route over ${rows.toLocaleString('en-US')} rows`)
  const route = await timeRoute(target, rows)
  progress('one noisy day of each kind through the stack')
  const throughStack = await playThroughStack(target, [...noisyKinds, QUIET_DAY])

  const kinds = Map.groupBy([...noisy, ...clean, ...quietPeriods], ({ kind }) => kind)
  return {
    noisyIncidents: score(noisy),
    noisyQuietDays: score(quietDays),
    cleanIncidents: score(clean),
    cleanQuietPeriods: score(quietPeriods),
    throughStack,
    route,
    kinds: Object.fromEntries([...kinds].map(([kind, outcomes]) => [kind, score(outcomes)])),
  }
}
