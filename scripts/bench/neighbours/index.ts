import { fork } from 'node:child_process'
import { once } from 'node:events'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { createClient } from '@supabase/supabase-js'
import { createReviewOps } from '../../../src/client/index.ts'
import type { Stack } from '../../stack/index.ts'
import { type BenchOptions, type BenchResult, figure, median } from '../benchmark.ts'
import { withDatabase } from '../fleet.ts'
import { send } from '../limits/bodies.ts'
import { entryMaker } from '../workload.ts'
import type { Answers, Flood } from './flood.ts'

const ROUNDS = 3
const ROUND_MS = 8000
const EVERY_MS = 40
const ENTRIES = 10

interface Sample {
  ms: number
  isStored: boolean
}

async function createTenant(stack: Stack, name: string, requestsPerMinute?: number): Promise<Flood> {
  const ops = createReviewOps(createClient(stack.url, stack.secretKey, { auth: { persistSession: false } }))
  const { id: organizationId } = await ops.organizations.create({ name })
  const account = await ops.accounts.create({ organizationId, platform: 'platform-a', externalId: name })
  const { key } = await ops.keys.create({ organizationId, name, requestsPerMinute })
  return { url: stack.url, key, accountId: account.id }
}

/** Small batches at a steady pace, whether or not the last has been answered, so that a stall counts in full. */
async function logNormally({ url, key, accountId }: Flood, forMs: number): Promise<Sample[]> {
  const makeEntry = entryMaker([accountId])
  async function post(): Promise<Sample> {
    const bytes = new TextEncoder().encode(JSON.stringify(Array.from({ length: ENTRIES }, makeEntry)))
    const startedAt = performance.now()
    const reply = await send(url, key, { path: 'logs', type: 'application/json', bytes })
      .then((response) => response.json())
      .catch(() => undefined)
    return { ms: performance.now() - startedAt, isStored: reply?.accepted === ENTRIES }
  }
  const samples: Promise<Sample>[] = []
  for (const until = performance.now() + forMs; performance.now() < until; await sleep(EVERY_MS))
    samples.push(post())
  return Promise.all(samples)
}

function latencyOf(samples: Sample[]): { p50Ms: number; p99Ms: number; maxMs: number } {
  const times = samples.map(({ ms }) => ms).sort((a, b) => a - b)
  const at = (share: number): number => figure(times[Math.ceil(share * times.length) - 1] ?? 0)
  return { p50Ms: figure(median(times)), p99Ms: at(0.99), maxMs: at(1) }
}

/** One tenant logs normally, in turn alone and beside one that sends the hardest bodies of `limits` with no pause. */
export async function run({ stack: start, progress }: BenchOptions): Promise<BenchResult> {
  const stack = await start()
  const quiet = await createTenant(stack, 'Quiet', 60_000)
  const noisy = fork(join(import.meta.dirname, 'flood.ts'), [
    JSON.stringify(await createTenant(stack, 'Noisy')),
  ])
  let noisyAnswers: Answers = {}
  async function besideFlood(forMs: number): Promise<Sample[]> {
    noisy.send('on')
    const samples = await logNormally(quiet, forMs)
    noisy.send('off')
    noisyAnswers = (await once(noisy, 'message'))[0]
    return samples
  }
  try {
    await once(noisy, 'message')
    progress('warming up')
    // A database that has run for a while reuses its WAL files. A new one stalls a commit to make each.
    await besideFlood(ROUNDS * ROUND_MS)
    await withDatabase(stack.adminDbUrl, (db) => db.query('checkpoint'))
    const alone: Sample[] = []
    const beside: Sample[] = []
    for (let round = 1; round <= ROUNDS; round++) {
      progress(`round ${round} of ${ROUNDS}`)
      alone.push(...(await logNormally(quiet, ROUND_MS)))
      beside.push(...(await besideFlood(ROUND_MS)))
    }
    return {
      p99VsUsual: figure(latencyOf(beside).p99Ms / latencyOf(alone).p99Ms),
      errors: [...alone, ...beside].filter(({ isStored }) => !isStored).length,
      requests: beside.length,
      alone: latencyOf(alone),
      beside: latencyOf(beside),
      noisyAnswers,
    }
  } finally {
    noisy.kill()
  }
}
