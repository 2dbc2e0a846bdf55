import type { Diagnosis } from '../../../supabase/functions/_shared/contract/diagnosis.ts'
import type { Stack } from '../../stack/index.ts'
import { type BenchOptions, type BenchResult, figure, median, timeMs } from '../benchmark.ts'
import { createFleet, loadHistory } from '../fleet.ts'
import { blame, keyOf, mark, markRankings } from './marking.ts'
import { createScenario, INCIDENTS, QUIET_PERIODS, type ScenarioKind } from './scenarios.ts'
import { blameThroughStack, callFunction } from './through-stack.ts'

const SEEDS_PER_INCIDENT = 30
const SEEDS_PER_QUIET_PERIOD = 50
const OPERATIONS_THROUGH_STACK = 4000
const DEFAULT_ROWS = 50_000

const incidentKinds = Object.keys(INCIDENTS) as ScenarioKind[]
const quietKinds = Object.keys(QUIET_PERIODS) as ScenarioKind[]

type Outcome = ReturnType<typeof mark> & ReturnType<typeof markRankings> & { kind: ScenarioKind }

/** The thresholds were set on seeds named "tuning-N". These are others. */
function play(kinds: ScenarioKind[], seeds: number): Outcome[] {
  return kinds.flatMap((kind) =>
    Array.from({ length: seeds }, (_, seed) => {
      const scenario = createScenario(kind, `report-${seed}`)
      return { kind, ...mark(scenario, blame(scenario.operations)), ...markRankings(scenario) }
    }),
  )
}

function percentOf(outcomes: Outcome[], name: Exclude<keyof Outcome, 'kind'>): number {
  return figure((100 * outcomes.filter((outcome) => outcome[name]).length) / outcomes.length)
}

function scoreIncidents(outcomes: Outcome[]): object {
  return {
    incidents: outcomes.length,
    trueCauseFirstPercent: percentOf(outcomes, 'causeFirst'),
    everyCauseFoundPercent: percentOf(outcomes, 'everyCause'),
    bystanderBlamedPercent: percentOf(outcomes, 'falseFinding'),
    byFailureCountPercent: percentOf(outcomes, 'byCount'),
    byFailureRatePercent: percentOf(outcomes, 'byRate'),
  }
}

function scoreQuiet(outcomes: Outcome[]): object {
  return { quietPeriods: outcomes.length, falseFindingPercent: percentOf(outcomes, 'falseFinding') }
}

function byKind(outcomes: Outcome[], score: (outcomes: Outcome[]) => object): object {
  const groups = Map.groupBy(outcomes, (outcome) => outcome.kind)
  return Object.fromEntries([...groups].map(([kind, group]) => [kind, score(group)]))
}

/** One scenario of each kind, through ingest, Postgres and the route. */
async function playThroughStack(stack: Stack): Promise<object> {
  const counts = { scenarios: 0, right: 0, sameAsInMemory: 0 }
  for (const kind of [...incidentKinds, ...quietKinds]) {
    const scenario = createScenario(kind, 'report-stack', { operations: OPERATIONS_THROUGH_STACK })
    const blamed = await blameThroughStack(stack, scenario.operations)
    counts.scenarios += 1
    counts.right += Number(
      scenario.faults.length > 0 ? mark(scenario, blamed).causeFirst : blamed.length === 0,
    )
    counts.sameAsInMemory += Number(blamed.map(keyOf).join() === blame(scenario.operations).map(keyOf).join())
  }
  return counts
}

/** How long the route takes over a healthy fleet's day. */
async function timeRoute(stack: Stack, rows: number): Promise<object> {
  const to = new Date()
  const from = new Date(to.getTime() - 23 * 3_600_000)
  await loadHistory(stack.dbUrl, { accountIds: await createFleet(stack.dbUrl), rows, from, to })
  const ask = (): Promise<Diagnosis> => callFunction(stack, 'api/reports/why')
  const { total, items } = await ask()
  const times = [await timeMs(ask), await timeMs(ask), await timeMs(ask)]
  return { rows: total, findings: items.length, medianMs: figure(median(times)) }
}

export async function run({ rows = DEFAULT_ROWS, progress, stack }: BenchOptions): Promise<BenchResult> {
  progress('seeded incidents')
  const incidents = play(incidentKinds, SEEDS_PER_INCIDENT)
  progress('quiet periods')
  const quiet = play(quietKinds, SEEDS_PER_QUIET_PERIOD)

  const target = await stack()
  progress(`the route over ${rows.toLocaleString('en-US')} rows`)
  const route = await timeRoute(target, rows)
  progress('one scenario of each kind through the stack')
  const throughStack = await playThroughStack(target)

  return {
    ...scoreIncidents(incidents),
    ...scoreQuiet(quiet),
    throughStack,
    route,
    kinds: { ...byKind(incidents, scoreIncidents), ...byKind(quiet, scoreQuiet) },
  }
}
