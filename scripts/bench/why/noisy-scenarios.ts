import type {
  Condition,
  Dimension,
  Signal,
} from '../../../supabase/functions/_shared/diagnosis/conditions.ts'
import { type Answer, keyOf } from './answers.ts'
import { type Log, proxyGroups } from './count-cells.ts'
import { DAY_MS, type NoisyShape, noisyRuns, play, type Run } from './noisy-fleet.ts'
import { Random } from './random.ts'

interface Recipe {
  signal?: Signal
  /** The dimensions of the cause, one set of which is drawn. None makes a quiet day. */
  causes?: Dimension[][]
  proxies?: NoisyShape['proxies'][]
}

const BROAD: Dimension[][] = [['platform'], ['operationType'], ['proxyUsed'], ['accountId']]

export const NOISY_INCIDENTS = {
  'a fault in one value': { causes: [...BROAD, ['userAgent'], ['authTypeDetected']] },
  'a fault in a pair': {
    causes: [
      ['operationType', 'platform'],
      ['proxyUsed', 'platform'],
      ['proxyUsed', 'operationType'],
      ['userAgent', 'platform'],
      ['operationType', 'authTypeDetected'],
    ],
  },
  'three conditions': {
    causes: [
      ['operationType', 'platform', 'authTypeDetected'],
      ['operationType', 'platform', 'userAgent'],
    ],
  },
  'a proxy group': { causes: [['proxyGroup']], proxies: ['ports', 'exits'] },
  'a tag or a shop': { causes: [['tag.country'], ['tag.version'], ['resourceId']] },
  'all traffic': { causes: [[]] },
  'only slower': { signal: 'latency', causes: [...BROAD, ['operationType', 'platform']] },
  'only gone': {
    signal: 'volume',
    causes: [['platform'], ['operationType'], ['accountId'], ['operationType', 'platform'], []],
  },
  'only empty': { signal: 'yield', causes: [['platform'], ['accountId'], ['proxyUsed']] },
} satisfies Record<string, Recipe>

export const QUIET_DAY = 'a quiet day'

export type NoisyKind = keyof typeof NOISY_INCIDENTS | typeof QUIET_DAY

export interface NoisyScenario {
  log: Log
  truth: Answer['headline']
}

/** A fault harms at least this many operations, on average. */
const MIN_HARMED = 30

/** A day, or two for one fleet in three, that ends at `to`. A fault begins 1.5 to 12 hours before that. */
export function createNoisyScenario(
  kind: NoisyKind,
  seed: string,
  to: number,
  overrides?: Partial<NoisyShape>,
): NoisyScenario {
  const random = new Random(`${kind}/${seed}`)
  const recipe: Recipe = kind === QUIET_DAY ? {} : NOISY_INCIDENTS[kind]
  const { signal = 'failures', causes } = recipe
  const dimensions = causes && random.pick(causes)
  const schemes = dimensions?.includes('proxyUsed')
    ? (['fixed'] as const)
    : (['fixed', 'fixed', 'ports', 'exits'] as const)
  for (let attempt = 0; attempt < 100; attempt++) {
    const shape: NoisyShape = {
      operations: random.scale(4000, 16_000),
      accounts: random.scale(30, 300),
      days: random.pick([1, 1, 2]),
      proxies: random.pick(recipe.proxies ?? schemes),
      ...overrides,
    }
    const runs = noisyRuns(random, shape, to)
    const logOf = (kept: Run[]): Log => ({ entries: play(random, kept), from: to - DAY_MS, to })
    if (!dimensions) return { log: logOf(runs), truth: null }

    for (let draw = 0; draw < 10; draw++) {
      const since = to - random.between(1.5, 12) * 3_600_000
      const severity = signal === 'failures' ? random.between(0.25, 0.95) : random.between(0.7, 1.3)
      const example = random.pick(runs)
      const conditions = dimensions.map((dimension) => ({ dimension, value: valueIn(example, dimension) }))
      const isRelease = dimensions[0] === 'tag.version'
      const struck = runs.filter(
        (run) =>
          run.at >= since &&
          (signal !== 'yield' || run.itemCount !== undefined) &&
          (isRelease
            ? run.values.platform === example.values.platform || draw % 2 === 0
            : covers(conditions, run)),
      )
      const harmed = struck.reduce((sum, run) => sum + (1 - run.risk) * Math.min(severity, 1), 0)
      if (harmed < MIN_HARMED) continue
      if (isRelease) {
        conditions[0] = { dimension: 'tag.version', value: '1.5.0' }
        for (const run of struck) run.values['tag.version'] = '1.5.0'
      }
      const gone = inflict(random, signal, struck, severity)
      return { log: logOf(runs.filter((run) => !gone.has(run))), truth: { signal, cause: keyOf(conditions) } }
    }
  }
  throw new Error(`The fleet has too little traffic for the incident "${kind}"`)
}

function valueIn({ values }: Run, dimension: Dimension): string {
  return dimension === 'proxyGroup' ? proxyGroups(values.proxyUsed!)[0]! : values[dimension]!
}

function covers(conditions: Condition[], run: Run): boolean {
  return conditions.every(({ dimension, value }) => valueIn(run, dimension) === value)
}

/** Returns the runs that no longer take place. */
function inflict(random: Random, signal: Signal, struck: Run[], severity: number): Set<Run> {
  for (const run of struck) {
    if (signal === 'failures') run.risk += (1 - run.risk) * severity
    if (signal === 'latency') run.durationMs *= 4 * severity
    if (signal === 'yield' && random.next() < severity) run.itemCount = 0
  }
  return new Set(signal === 'volume' ? struck : [])
}
