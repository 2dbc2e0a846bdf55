import { setTimeout as sleep } from 'node:timers/promises'
import type { Stack } from '../../stack/index.ts'
import type { FaultyNetwork } from './faulty-network.ts'
import type { Producer } from './producers.ts'

export const FAULTS = [
  'killProducer',
  'tearSpool',
  'killFunction',
  'killPostgres',
  'cutAfterCommit',
  'answer429',
  'answer503',
] as const

export type Fault = (typeof FAULTS)[number]

export interface Scene {
  stack: Stack
  network: FaultyNetwork
  producers: Producer[]
  random(): number
  record(fault: Fault): void
}

/** Every kind once a round, in a new order each time. */
export function scheduleFaults(rounds: number, random: () => number): Fault[] {
  const shuffled = (): Fault[] =>
    FAULTS.map((fault) => ({ fault, place: random() }))
      .sort((a, b) => a.place - b.place)
      .map(({ fault }) => fault)
  return Array.from({ length: rounds }, shuffled).flat()
}

async function killProducer(
  fault: 'killProducer' | 'tearSpool',
  { producers, random, record }: Scene,
): Promise<void> {
  const draw = random()
  while (producers.some((producer) => producer.isRunning)) {
    const working = producers.filter((producer) => producer.isUnderWay)
    const victim = working[Math.floor(draw * working.length)]
    if (!victim) {
      await sleep(5)
      continue
    }
    const isTorn = fault === 'tearSpool' && (await victim.killMidWrite(draw))
    await victim.kill()
    victim.start()
    record(isTorn ? 'tearSpool' : 'killProducer')
    if (isTorn || fault === 'killProducer') return
  }
}

/** Kills the ingest function or Postgres, once the stack has it running again after any earlier kill. */
async function killServer(target: 'functions' | 'postgres', { stack, network }: Scene): Promise<void> {
  const isUp = async (): Promise<boolean> => {
    const { postgres, functions } = await stack.status()
    return Boolean(target === 'postgres' ? postgres : functions.ingest?.pid)
  }
  while (!(await isUp())) await sleep(20)
  // It strikes in the middle of a batch, unless none comes.
  for (let waited = 0; network.inFlight === 0 && waited < 300; waited++) await sleep(1)
  await stack.kill(target)
}

export async function strike(fault: Fault, scene: Scene): Promise<void> {
  if (fault === 'killProducer' || fault === 'tearSpool') return killProducer(fault, scene)
  if (fault === 'killFunction' || fault === 'killPostgres') {
    await killServer(fault === 'killPostgres' ? 'postgres' : 'functions', scene)
    return scene.record(fault)
  }
  scene.network.planned.push(fault)
}
