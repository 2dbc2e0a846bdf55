import { readFileSync } from 'node:fs'
import { setTimeout as sleep } from 'node:timers/promises'
import type { MaintenanceReply } from '../../../supabase/functions/_shared/contract/maintenance.ts'
import type { Stack } from '../../stack/index.ts'
import { type BenchOptions, type BenchResult, figure, median, timeMs } from '../benchmark.ts'
import { callFunction, fleetClient } from '../clients.ts'
import { createFleet, withDatabase } from '../fleet.ts'
import { recount } from '../recount.ts'
import { issueKeys, postLogs, type Tenant } from '../senders.ts'
import { ROLLUP_BYTES } from '../sizes.ts'
import { entryMaker } from '../workload.ts'

const WINDOWS = 10
const SENDERS = 50
const BATCH = 10
const SEND_EVERY_MS = 500
const REPORT_EVERY_MS = 1000

/** Starts `work` at a fixed pace, whether or not the last has ended, and gives each one's time from when it was due. */
async function paced(
  firstAt: number,
  until: number,
  everyMs: number,
  work: () => Promise<unknown>,
): Promise<number[]> {
  const times: Promise<number>[] = []
  for (let due = firstAt; due < until; due += everyMs) {
    await sleep(Math.max(0, due - performance.now()))
    const time = work().then(() => performance.now() - due)
    // It is reported below, once the stack can be removed.
    time.catch(() => {})
    times.push(time)
  }
  return Promise.all(times)
}

async function maintain(stack: Stack): Promise<void> {
  const reply = await callFunction<MaintenanceReply>(stack, 'maintenance', {})
  if (!reply.ok) throw new Error(`Maintenance failed: ${JSON.stringify(reply)}`)
}

/** One stretch of load, with a report each second and one call of every maintenance job. */
async function runWindow(stack: Stack, senders: (() => Promise<void>)[], lengthMs: number) {
  const ops = fleetClient(stack)
  const from = performance.now()
  const until = from + lengthMs
  const [requests, reports, maintenanceMs] = await Promise.all([
    Promise.all(
      senders.map((send, i) => paced(from + (i * SEND_EVERY_MS) / SENDERS, until, SEND_EVERY_MS, send)),
    ),
    paced(from, until, REPORT_EVERY_MS, () => ops.reports.operations({})),
    timeMs(() => maintain(stack)),
  ])
  const times = requests.flat().sort((a, b) => a - b)
  return {
    requests: times.length,
    p50Ms: figure(median(times)),
    p99Ms: figure(times[Math.floor(0.99 * times.length)] as number),
    reportMs: figure(median(reports)),
    maintenanceMs: figure(maintenanceMs),
  }
}

function senderFor(stack: Stack, { key, accountIds }: Tenant, seed: number): () => Promise<void> {
  const make = entryMaker(accountIds, seed)
  return () => postLogs(stack, key, Array.from({ length: BATCH }, make))
}

function memoryMb(pid: number | undefined): number {
  return Math.round(Number(/VmRSS:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))?.[1]) / 1024)
}

export async function run({ seconds = 600, progress, stack: start }: BenchOptions): Promise<BenchResult> {
  const stack = await start()
  const tenants = await issueKeys(stack, await createFleet(stack.dbUrl), SENDERS)
  const senders = tenants.map((tenant, i) => senderFor(stack, tenant, i + 1))
  const pid = (await stack.status()).functions.ingest?.pid

  return withDatabase(stack.dbUrl, async (db) => {
    const windows: Record<'p50Ms' | 'p99Ms' | 'reportMs' | 'memoryMb' | 'rollupBytesPerEntry', number>[] = []
    let entries = 0
    while (windows.length < WINDOWS) {
      const { requests, ...times } = await runWindow(stack, senders, (1000 * seconds) / WINDOWS)
      entries += requests * BATCH
      const { rows } = await db.query(`select ${ROLLUP_BYTES} as bytes`)
      windows.push({
        ...times,
        memoryMb: memoryMb(pid),
        rollupBytesPerEntry: figure(rows[0].bytes / entries),
      })
      progress(JSON.stringify(windows.at(-1)))
    }

    const differences = await recount(db)
    if (differences.profiles + differences.rollups > 0)
      throw new Error(`Some state differs from a recount: ${JSON.stringify(differences)}`)
    // The first window warms everything up.
    const drift = (name: keyof (typeof windows)[number]): number => {
      const values = windows.map((window) => window[name])
      return figure(median(values.slice(-3)) / median(values.slice(1, 4)))
    }
    const names = ['p50Ms', 'p99Ms', 'reportMs', 'memoryMb', 'rollupBytesPerEntry'] as const
    return {
      endVsStart: Object.fromEntries(names.map((name) => [name, drift(name)])),
      seconds,
      entries,
      windows,
    }
  })
}
