import type { Log } from './count-cells.ts'
import { covers, type Fault, inflict, inflictSomewhere } from './faults.ts'
import { DIMENSIONS, type Dimension, type FleetShape, healthyOperations, type Operation } from './fleet.ts'
import { Random } from './random.ts'

export interface Scenario {
  operations: Operation[]
  /** What is truly to blame. Empty in a quiet period. */
  faults: Fault[]
}

interface Recipe {
  shape?(random: Random): Partial<FleetShape>
  /** A null among the faults means that this fleet could not have the incident. */
  stage(random: Random, operations: Operation[]): (Fault | null)[]
}

const PAIRS: Dimension[][] = [
  ['proxyUsed', 'platform'],
  ['proxyUsed', 'operationType'],
  ['operationType', 'platform'],
  ['operationType', 'authTypeDetected'],
  ['userAgent', 'platform'],
  ['accountId', 'operationType'],
]

export const INCIDENTS = {
  'one value': { stage: (random, all) => [inflictSomewhere(random, all, [random.pick(DIMENSIONS)])] },
  'one account of thousands': {
    shape: (random) => ({ accounts: random.scale(1000, 5000) }),
    stage: (random, all) => [inflictSomewhere(random, all, ['accountId'])],
  },
  'a pair': { stage: (random, all) => [inflictSomewhere(random, all, random.pick(PAIRS))] },
  'two causes': {
    stage: (random, all) => [
      inflictSomewhere(random, all, [random.pick(['proxyUsed', 'accountId'] as const)]),
      inflictSomewhere(random, all, random.pick([['operationType'], ['platform'], ['userAgent'], ...PAIRS])),
    ],
  },
  'begins mid-range': {
    stage: (random, all) => [
      inflictSomewhere(random, all, [random.pick(DIMENSIONS)], { from: random.between(0.3, 0.95) }),
    ],
  },
  'came and went': {
    stage(random, all) {
      const from = random.between(0.1, 0.7)
      const to = from + random.between(0.05, 0.25)
      return [
        inflictSomewhere(random, all, random.pick([[random.pick(DIMENSIONS)], random.pick(PAIRS)]), {
          from,
          to,
        }),
      ]
    },
  },
  'confounded: accounts behind a bad proxy': {
    shape: (random) => ({ accounts: random.scale(20, 120), proxies: 'sticky' }),
    stage: (random, all) => [inflictSomewhere(random, all, ['proxyUsed'])],
  },
  'confounded: a proxy that carries the hard operation': {
    stage: (random, all) => [withBystander(random, all, 'operationType', 'proxyUsed')],
  },
  'confounded: a proxy that carries the bad account': {
    shape: (random) => ({ accounts: random.scale(20, 120) }),
    stage: (random, all) => [withBystander(random, all, 'accountId', 'proxyUsed')],
  },
  'confounded: a user agent of the bad platform': {
    stage: (random, all) => [withBystander(random, all, 'platform', 'userAgent')],
  },
  'confounded: beside a fleet-wide outage': {
    stage(random, all) {
      outage(random, all)
      return [inflictSomewhere(random, all, [random.pick(DIMENSIONS)])]
    },
  },
} satisfies Record<string, Recipe>

export const QUIET_PERIODS = {
  'even failures': { shape: () => ({ unevenness: 0 }), stage: () => [] },
  'slightly unlike accounts': { stage: () => [] },
  'thousands of accounts': {
    shape: (random) => ({ accounts: random.scale(2000, 8000), proxies: 'rotating' }),
    stage: () => [],
  },
  'little traffic': { shape: (random) => ({ operations: random.scale(50, 2000) }), stage: () => [] },
  'everything fails often': {
    stage(random, all) {
      inflict(all, { conditions: [], from: 0, to: 1, severity: random.between(0.2, 0.8) })
      return []
    },
  },
  'a fleet-wide outage, with rotating proxies': {
    shape: () => ({ proxies: 'rotating' }),
    stage(random, all) {
      outage(random, all)
      return []
    },
  },
} satisfies Record<string, Recipe>

export type ScenarioKind = keyof typeof INCIDENTS | keyof typeof QUIET_PERIODS

export function createScenario(kind: ScenarioKind, seed: string, overrides?: Partial<FleetShape>): Scenario {
  const random = new Random(`${kind}/${seed}`)
  const recipe: Recipe = { ...INCIDENTS, ...QUIET_PERIODS }[kind]
  for (let attempt = 0; attempt < 200; attempt++) {
    const operations = healthyOperations(random, {
      operations: random.scale(3000, 30_000),
      accounts: random.scale(30, 2000),
      proxies: random.pick(['sticky', 'sticky', 'pooled', 'rotating'] as const),
      unevenness: 0.2,
      ...recipe.shape?.(random),
      ...overrides,
    })
    const faults = recipe.stage(random, operations)
    if (!faults.every((fault) => fault !== null)) continue
    for (const operation of operations) operation.failed = random.next() < operation.risk
    return { operations, faults }
  }
  throw new Error(`The fleet has too little traffic for the incident "${kind}"`)
}

/** The operations as the 23 hours up to `to`. */
export function toLog(operations: Operation[], to: number): Log {
  const from = to - 23 * 3_600_000
  const entries = operations.map(({ time, failed, risk: _, ...values }) => ({
    at: Math.floor(from + time * (to - from)),
    values,
    total: 1,
    failed: Number(failed),
  }))
  return { entries, from, to }
}

/** A fault, and an innocent value that carries most of its traffic and next to nothing else. */
function withBystander(
  random: Random,
  all: Operation[],
  guilty: Dimension,
  innocent: Dimension,
): Fault | null {
  const fault = inflictSomewhere(random, all, [guilty])
  if (!fault) return null
  const carried = random.between(0.5, 0.9)
  const struck = all.filter((operation) => covers(fault.conditions, operation))
  const strays = Array.from({ length: struck.length * random.between(0, 0.1) }, () => random.pick(all))
  for (const operation of [...struck.filter(() => random.next() < carried), ...strays]) {
    operation[innocent] = 'bystander.example:3128'
  }
  return fault
}

function outage(random: Random, all: Operation[]): void {
  const from = random.between(0.1, 0.8)
  inflict(all, {
    conditions: [],
    from,
    to: from + random.between(0.03, 0.2),
    severity: random.between(0.2, 0.9),
  })
}
