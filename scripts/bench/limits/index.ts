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

type Pad = (bytes: number, index: number) => object

/** Text of this many bytes as JSON, which no other entry has. */
function filled(piece: string, bytes: number, index: number): string {
  return `${index} ${piece.repeat((bytes - 10) / (JSON.stringify(piece).length - 2))}`
}

function untyped(piece: string): Pad {
  return (bytes, index) => ({
    status: 'FAILED',
    errorType: undefined,
    errorCode: undefined,
    errorMessage: filled(piece, bytes - 30, index),
  })
}

const PROSE = 'The reply had no reviews in it, and the next page was not there either. '

function otlpLogs(accountId: string): object {
  const attribute = (key: string, stringValue: string): object => ({ key, value: { stringValue } })
  const logRecords = fullBatch(
    () => ({
      id: undefined,
      createdAt: undefined,
      timeUnixNano: `${Date.now()}000000`,
      severityText: 'ERROR',
      attributes: [
        attribute('reviewops.account.id', accountId),
        attribute('reviewops.operation.type', 'GET_REVIEWS'),
      ],
    }),
    (bytes, index) => ({ body: { stringValue: filled(PROSE, bytes, index) } }),
  )
  return { resourceLogs: [{ scopeLogs: [{ logRecords }] }] }
}

function reviews(accountId: string): object[] {
  return fullBatch(
    () => ({
      id: undefined,
      accountId,
      externalShopId: 'shop',
      externalReviewId: crypto.randomUUID(),
      rating: 5,
    }),
    (bytes, index) => ({ content: filled(PROSE, bytes, index) }),
  )
}

/** As many entries as a batch may hold, each grown by `pad` until the body is as large as it may be. */
function fullBatch(makeEntry: () => object, pad: Pad): object[] {
  const share = Math.floor(MAX_BODY_BYTES / MAX_BATCH_ITEMS)
  return Array.from({ length: MAX_BATCH_ITEMS }, (_, index) => {
    const entry = { id: crypto.randomUUID(), createdAt: new Date().toISOString(), ...makeEntry() }
    return { ...entry, ...pad(share - JSON.stringify(entry).length - 30, index) }
  })
}

/** Sends one body to a function that has just started, so that nothing is compiled or cached yet. */
async function sendCold(stack: Stack, path: string, body: object): Promise<object> {
  await stack.restartFunctions()
  const pid = (await stack.status()).functions.ingest?.pid as number
  const before = usage(pid)
  const response = await fetch(`${stack.url}/functions/v1/ingest/${path}`, {
    method: 'POST',
    headers: { apikey: stack.secretKey, 'content-type': 'application/json' },
    body: body instanceof Uint8Array ? new Uint8Array(body) : JSON.stringify(body),
  })
  const { accepted, inserted, rejected, partialSuccess } = await response.json()
  const after = usage(pid)
  return {
    status: response.status,
    accepted: accepted ?? inserted,
    rejected: rejected?.length ?? partialSuccess?.rejectedLogRecords,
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
    untypedProse: fullBatch(makeEntry, untyped(PROSE)),
    nothingButSecrets: fullBatch(makeEntry, untyped('pwd=a ')),
    nothingButNames: fullBatch(makeEntry, untyped('a:')),
    nothingButLines: fullBatch(makeEntry, untyped('a\n')),
    allInvalid: Array(MAX_BATCH_ITEMS).fill({ status: 1, retryCount: 'x', createdAt: 'x', id: 1 }),
    inflatesToOneGigabyte: gzipSync(Buffer.alloc(2 ** 30, ' ')),
  }
  const figures: Record<string, object> = {}
  for (const [name, body] of Object.entries(bodies)) figures[name] = await sendCold(stack, 'logs', body)
  const { accountId } = makeEntry() as { accountId: string }
  figures.otlpUntypedProse = await sendCold(stack, 'v1/logs', otlpLogs(accountId))
  figures.reviews = await sendCold(stack, 'reviews', reviews(accountId))
  return figures
}
