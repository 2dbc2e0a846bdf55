import { readFileSync } from 'node:fs'
import { gzipSync } from 'node:zlib'
import { MAX_BODY_BYTES } from '../../../supabase/functions/_shared/http/read-body.ts'
import { MAX_BATCH_ITEMS } from '../../../supabase/functions/ingest/batch/read-batch.ts'
import type { Stack } from '../../stack/index.ts'
import { type BenchOptions, type BenchResult, figure } from '../benchmark.ts'
import { createFleet } from '../fleet.ts'
import { entryMaker } from '../workload.ts'

const MS_PER_TICK = 10

/** CPU so far, on all threads, and memory now and at its peak. Linux only. */
function usage(pid: number): { cpuMs: number; memoryMb: number; peakMemoryMb: number } {
  const stat = readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ')[1]?.split(' ') ?? []
  const status = readFileSync(`/proc/${pid}/status`, 'utf8')
  const megabytes = (name: string): number =>
    figure(Number(new RegExp(`${name}:\\s*(\\d+)`).exec(status)?.[1]) / 1024)
  return {
    cpuMs: (Number(stat[11]) + Number(stat[12])) * MS_PER_TICK,
    memoryMb: megabytes('VmRSS'),
    peakMemoryMb: megabytes('VmHWM'),
  }
}

/** As many entries as a batch may hold, each grown by `pad` until the body is as large as it may be. */
function fullBatch(makeEntry: () => object, pad: (bytes: number, index: number) => object): string {
  const share = Math.floor(MAX_BODY_BYTES / MAX_BATCH_ITEMS)
  const entries = Array.from({ length: MAX_BATCH_ITEMS }, (_, index) => {
    const entry = { id: crypto.randomUUID(), createdAt: new Date().toISOString(), ...makeEntry() }
    return { ...entry, ...pad(share - JSON.stringify(entry).length - 30, index) }
  })
  return JSON.stringify(entries)
}

/** Sends one body to a function that has just started, so that nothing is compiled or cached yet. */
async function sendCold(stack: Stack, body: string | Uint8Array<ArrayBuffer>): Promise<object> {
  await stack.restartFunctions()
  const pid = (await stack.status()).functions.ingest?.pid as number
  const before = usage(pid)
  const response = await fetch(`${stack.url}/functions/v1/ingest/logs`, {
    method: 'POST',
    headers: { apikey: stack.secretKey },
    body,
  })
  const { accepted, rejected } = await response.json()
  const after = usage(pid)
  return {
    status: response.status,
    accepted,
    rejected: rejected?.length,
    cpuMs: after.cpuMs - before.cpuMs,
    idleMemoryMb: before.memoryMb,
    peakMemoryMb: after.peakMemoryMb,
  }
}

/** The hardest batches that ingest allows, against a hosted function's 2 s of CPU and 256 MB. */
export async function run({ stack: start }: BenchOptions): Promise<BenchResult> {
  const stack = await start()
  const makeEntry = entryMaker(await createFleet(stack.dbUrl))
  const bodies = {
    secretsInEveryMessage: fullBatch(makeEntry, (bytes, index) => ({
      errorMessage: `GET /reviews?token=t${index} with Bearer abc${index}def failed. `
        .repeat(30)
        .slice(0, bytes),
    })),
    manySmallKeys: fullBatch(makeEntry, (bytes, index) => ({
      requestPayload: Object.fromEntries(
        Array.from({ length: bytes / 13 }, (_, key) => [`${index}k${key}`, []]),
      ),
    })),
    untypedTracebacks: fullBatch(makeEntry, (bytes, index) => {
      const error = `requests.exceptions.HTTPError: 503 Server Error for url: https://a.test/shops/${index}`
      const frame = '  File "/app/scraper/reviews.py", line 88, in fetch\n    reply.raise_for_status()\n'
      const frames = frame.repeat((bytes - error.length - 40) / (frame.length + 4))
      return { status: 'FAILED', errorType: undefined, errorCode: undefined, errorMessage: frames + error }
    }),
    allInvalid: JSON.stringify(
      Array(MAX_BATCH_ITEMS).fill({ status: 1, retryCount: 'x', createdAt: 'x', id: 1 }),
    ),
    inflatesToOneGigabyte: gzipSync(Buffer.alloc(2 ** 30, ' ')),
  }
  const figures: Record<string, object> = {}
  for (const [name, body] of Object.entries(bodies)) figures[name] = await sendCold(stack, body)
  return figures
}
