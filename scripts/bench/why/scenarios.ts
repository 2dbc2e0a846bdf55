import { DIMENSIONS, type Dimension } from '../../../supabase/functions/_shared/diagnosis/cells.ts'
import { Dice } from './dice.ts'
import { covers, type Fault, inflict, inflictSomewhere } from './faults.ts'
import { type FleetShape, healthyOperations, type Operation } from './fleet.ts'

export interface Scenario {
  operations: Operation[]
  /** What is truly to blame. Empty in a quiet period. */
  faults: Fault[]
}

interface Recipe {
  shape?(dice: Dice): Partial<FleetShape>
  /** A null among the faults means that this fleet could not have the incident. */
  stage(dice: Dice, operations: Operation[]): (Fault | null)[]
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
  'one value': { stage: (dice, all) => [inflictSomewhere(dice, all, [dice.pick(DIMENSIONS)])] },
  'one account of thousands': {
    shape: (dice) => ({ accounts: dice.scale(1000, 5000) }),
    stage: (dice, all) => [inflictSomewhere(dice, all, ['accountId'])],
  },
  'a pair': { stage: (dice, all) => [inflictSomewhere(dice, all, dice.pick(PAIRS))] },
  'two causes': {
    stage: (dice, all) => [
      inflictSomewhere(dice, all, [dice.pick(['proxyUsed', 'accountId'] as const)]),
      inflictSomewhere(dice, all, dice.pick([['operationType'], ['platform'], ['userAgent'], ...PAIRS])),
    ],
  },
  'begins mid-range': {
    stage: (dice, all) => [
      inflictSomewhere(dice, all, [dice.pick(DIMENSIONS)], { from: dice.between(0.3, 0.95) }),
    ],
  },
  'came and went': {
    stage(dice, all) {
      const from = dice.between(0.1, 0.7)
      const to = from + dice.between(0.05, 0.25)
      return [
        inflictSomewhere(dice, all, dice.pick([[dice.pick(DIMENSIONS)], dice.pick(PAIRS)]), { from, to }),
      ]
    },
  },
  'confounded: accounts behind a bad proxy': {
    shape: (dice) => ({ accounts: dice.scale(20, 120), proxies: 'sticky' }),
    stage: (dice, all) => [inflictSomewhere(dice, all, ['proxyUsed'])],
  },
  'confounded: a proxy that carries the hard operation': {
    stage: (dice, all) => [withBystander(dice, all, 'operationType', 'proxyUsed')],
  },
  'confounded: a proxy that carries the bad account': {
    shape: (dice) => ({ accounts: dice.scale(20, 120) }),
    stage: (dice, all) => [withBystander(dice, all, 'accountId', 'proxyUsed')],
  },
  'confounded: a user agent of the bad platform': {
    stage: (dice, all) => [withBystander(dice, all, 'platform', 'userAgent')],
  },
  'confounded: beside a fleet-wide outage': {
    stage(dice, all) {
      outage(dice, all)
      return [inflictSomewhere(dice, all, [dice.pick(DIMENSIONS)])]
    },
  },
} satisfies Record<string, Recipe>

export const QUIET_PERIODS = {
  'even failures': { shape: () => ({ unevenness: 0 }), stage: () => [] },
  'slightly unlike accounts': { stage: () => [] },
  'thousands of accounts': {
    shape: (dice) => ({ accounts: dice.scale(2000, 8000), proxies: 'rotating' }),
    stage: () => [],
  },
  'little traffic': { shape: (dice) => ({ operations: dice.scale(50, 2000) }), stage: () => [] },
  'everything fails often': {
    stage(dice, all) {
      inflict(all, { conditions: [], from: 0, to: 1, severity: dice.between(0.2, 0.8) })
      return []
    },
  },
  'a fleet-wide outage, with rotating proxies': {
    shape: () => ({ proxies: 'rotating' }),
    stage(dice, all) {
      outage(dice, all)
      return []
    },
  },
} satisfies Record<string, Recipe>

export type ScenarioKind = keyof typeof INCIDENTS | keyof typeof QUIET_PERIODS

export function createScenario(kind: ScenarioKind, seed: string, overrides?: Partial<FleetShape>): Scenario {
  const dice = new Dice(`${kind}/${seed}`)
  const recipe: Recipe = { ...INCIDENTS, ...QUIET_PERIODS }[kind]
  for (let attempt = 0; attempt < 200; attempt++) {
    const operations = healthyOperations(dice, {
      operations: dice.scale(3000, 30_000),
      accounts: dice.scale(30, 2000),
      proxies: dice.pick(['sticky', 'sticky', 'pooled', 'rotating'] as const),
      unevenness: 0.2,
      ...recipe.shape?.(dice),
      ...overrides,
    })
    const faults = recipe.stage(dice, operations)
    if (!faults.every((fault) => fault !== null)) continue
    for (const operation of operations) operation.failed = dice.next() < operation.risk
    return { operations, faults }
  }
  throw new Error(`The fleet has too little traffic for the incident "${kind}"`)
}

/** A fault, and an innocent value that carries most of its traffic and next to nothing else. */
function withBystander(dice: Dice, all: Operation[], guilty: Dimension, innocent: Dimension): Fault | null {
  const fault = inflictSomewhere(dice, all, [guilty])
  if (!fault) return null
  const carried = dice.between(0.5, 0.9)
  const struck = all.filter((operation) => covers(fault.conditions, operation))
  const strays = Array.from({ length: struck.length * dice.between(0, 0.1) }, () => dice.pick(all))
  for (const operation of [...struck.filter(() => dice.next() < carried), ...strays]) {
    operation[innocent] = 'bystander.example:3128'
  }
  return fault
}

function outage(dice: Dice, all: Operation[]): void {
  const from = dice.between(0.1, 0.8)
  inflict(all, { conditions: [], from, to: from + dice.between(0.03, 0.2), severity: dice.between(0.2, 0.9) })
}
