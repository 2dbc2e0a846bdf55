import { gzipSync } from 'node:zlib'
import { PbfWriter } from 'pbf'
import { LIST_LIMITS } from '../../../supabase/functions/_shared/contract/entry-fields.ts'
import { PROTOBUF } from '../../../supabase/functions/_shared/contract/otlp.ts'
import { MAX_BODY_BYTES } from '../../../supabase/functions/_shared/http/read-body.ts'
import { MAX_BATCH_ITEMS } from '../../../supabase/functions/ingest/batch/read-batch.ts'
import { entryMaker } from '../workload.ts'

export interface Body {
  /** Under `ingest/`. */
  path: string
  type: string
  bytes: Uint8Array<ArrayBuffer>
}

/** Makes a body of new entries for one account. */
export type BodyMaker = (accountId: string) => Body

type Pad = (bytes: number, index: number) => object

const COLLECTOR_BATCH = 8192
const TEN_MINUTES_MS = 600_000
const PROSE = 'The reply had no reviews in it, and the next page was not there either. '
const FRAME = '  File "/app/scraper/reviews.py", line 88, in fetch\n    reply.raise_for_status()\n'
const UNTYPED = { status: 'FAILED', errorType: undefined, errorCode: undefined }

const times = <T>(length: number, make: (index: number) => T): T[] =>
  Array.from({ length }, (_, index) => make(index))

function json(path: string, value: unknown): Body {
  return { path, type: 'application/json', bytes: new TextEncoder().encode(JSON.stringify(value)) }
}

function zipped(body: Body): Body {
  return { ...body, bytes: new Uint8Array(gzipSync(body.bytes)) }
}

/** Text of this many bytes as JSON, which no other entry has. */
function filled(piece: string, bytes: number, index: number): string {
  return `${index} ${piece.repeat((bytes - 10) / (JSON.stringify(piece).length - 2))}`
}

/** As many items as a batch may hold, each grown by `pad` until the body is as large as it may be. */
function fullBatch(make: () => object, pad: Pad): object[] {
  const share = Math.floor(MAX_BODY_BYTES / MAX_BATCH_ITEMS)
  return times(MAX_BATCH_ITEMS, (index) => {
    const item = make()
    return { ...item, ...pad(share - JSON.stringify(item).length - 40, index) }
  })
}

function logs(pad: Pad): BodyMaker {
  return (accountId) => json('logs', fullBatch(entryMaker([accountId]), pad))
}

function messages(piece: string): BodyMaker {
  return logs((bytes, index) => ({ ...UNTYPED, errorMessage: filled(piece, bytes, index) }))
}

/** Each entry has ten minutes and a proxy of its own, and so rollups of its own. */
function backfill(emptyFields: (index: number) => string[]): BodyMaker {
  return logs((_, index) => ({
    createdAt: new Date(Date.now() - index * TEN_MINUTES_MS),
    proxyUsed: `proxy-${index}`,
    emptyFields: emptyFields(index),
  }))
}

function newKeys(keyBytes: number, value: unknown): BodyMaker {
  const key = (): string => crypto.randomUUID().replaceAll('-', '').slice(0, keyBytes)
  const size = keyBytes + JSON.stringify(value).length + 4
  return logs((bytes) => ({ responseSummary: Object.fromEntries(times(bytes / size, () => [key(), value])) }))
}

const attribute = (key: string, stringValue: string): object => ({ key, value: { stringValue } })

function operationOf(accountId: string): [string, string][] {
  return [
    ['reviewops.account.id', accountId],
    ['reviewops.operation.type', 'GET_REVIEWS'],
  ]
}

function jsonSpans(accountId: string, count: number, ...more: [string, string][]): Body {
  const attributes = [...operationOf(accountId), ...more].map(([key, value]) => attribute(key, value))
  const traceId = crypto.randomUUID().replaceAll('-', '')
  const spans = times(count, (index) => ({
    traceId,
    spanId: index.toString(16).padStart(16, '0'),
    startTimeUnixNano: `${Date.now() - 900}000000`,
    endTimeUnixNano: `${Date.now()}000000`,
    attributes: times(4, (key) => attribute(`scraper.detail.${key}`, `value ${index}`)),
  }))
  return json('v1/traces', { resourceSpans: [{ resource: { attributes }, scopeSpans: [{ spans }] }] })
}

/** Spans of an instrumented HTTP client, with a dozen attributes each. */
function protobufSpans(accountId: string): Body {
  const out = new PbfWriter()
  const message = (field: number, write: () => void): void => out.writeMessage(field, write, undefined)
  const span = (index: number): void => {
    out.writeBytesField(1, crypto.getRandomValues(new Uint8Array(16)))
    out.writeBytesField(2, crypto.getRandomValues(new Uint8Array(8)))
    out.writeFixed64Field(7, (Date.now() - 900) * 1e6)
    out.writeFixed64Field(8, Date.now() * 1e6)
    const details = times(10, (key): [string, string] => [`http.request.detail.${key}`, `value ${index}`])
    for (const [key, value] of [...operationOf(accountId), ...details])
      message(9, () => {
        out.writeStringField(1, key)
        message(2, () => out.writeStringField(1, value))
      })
  }
  message(1, () => message(2, () => times(COLLECTOR_BATCH, (index) => message(2, () => span(index)))))
  return zipped({ path: 'v1/traces', type: PROTOBUF, bytes: new Uint8Array(out.finish()) })
}

function otlpLogs(logRecords: object[]): Body {
  return json('v1/logs', { resourceLogs: [{ scopeLogs: [{ logRecords }] }] })
}

/** The largest batches that a real scraper might send. Each must be stored whole. */
export const ORDINARY = {
  secretsInEveryMessage: messages('GET /reviews?token=t12 with Bearer abc12def failed. '),
  cookiesAndQueries: messages(
    'GET /r?shop=12&page=3&sort=new&lang=ko&sig=9f2c1ab0 {"sid":"a81f0c","token":"77be01"} ',
  ),
  payloadsKeyedById: newKeys(16, 5),
  untypedProse: messages(PROSE),
  untypedTracebacks: logs((bytes, index) => {
    const error = `requests.exceptions.HTTPError: 503 Server Error for url: https://a.test/shops/${index}`
    return { ...UNTYPED, errorMessage: FRAME.repeat((bytes - error.length) / (FRAME.length + 4)) + error }
  }),
  rotatingProxies: logs((_, index) => ({ proxyUsed: `gate.example.net:${10_000 + (index >> 1)}` })),
  sparseHistory: backfill(() => ['title', 'rating', 'author']),
  oneHugePayload: (accountId) =>
    json('logs', [{ ...entryMaker([accountId])(), responseSummary: times(250_000, (id) => ({ id })) }]),
  collectorJson: (accountId) => jsonSpans(accountId, COLLECTOR_BATCH),
  collectorProtobuf: protobufSpans,
  otlpUntypedProse: (accountId) => {
    const attributes = operationOf(accountId).map(([key, value]) => attribute(key, value))
    const record = (): object => ({ timeUnixNano: `${Date.now()}000000`, severityText: 'ERROR', attributes })
    return otlpLogs(
      fullBatch(record, (bytes, index) => ({ body: { stringValue: filled(PROSE, bytes, index) } })),
    )
  },
  reviews: (accountId) => {
    const review = (): object => ({
      accountId,
      externalShopId: 'shop',
      externalReviewId: crypto.randomUUID(),
      rating: 5,
      createdAt: new Date(),
    })
    return json(
      'reviews',
      fullBatch(review, (bytes, index) => ({ content: filled(PROSE, bytes, index) })),
    )
  },
} satisfies Record<string, BodyMaker>

/** Bodies made to cost the most for their size. Each may be refused. */
export const CRAFTED = {
  nothingButKeys: newKeys(6, 0),
  nothingButLists: logs((bytes) => ({ responseSummary: times(bytes / 3, () => []) })),
  nothingButSecrets: messages('pwd=a '),
  nothingButNames: messages('a:'),
  nothingButLines: messages('a\n'),
  nothingButFaults: logs((bytes) => ({ emptyFields: times(bytes / 2, () => 0) })),
  nothingButRollups: backfill((index) => times(LIST_LIMITS.count, (field) => `f${index}-${field}`)),
  nothingButEmptyFields: logs(() => ({ emptyFields: times(LIST_LIMITS.count, (field) => `field${field}`) })),
  hugeNumbers: logs((bytes) => ({ responseSummary: times(bytes / 7, () => 1e308) })),
  inflatesToOneGigabyte: () => {
    const member = gzipSync(Buffer.alloc(2 ** 24, ' '))
    return { ...json('logs', []), bytes: new Uint8Array(Buffer.concat(times(64, () => member))) }
  },
  millionEmptyRecords: () => zipped(otlpLogs(Array(1_000_000).fill({}))),
  nothingButAttributes: () => otlpLogs(Array(5000).fill({ attributes: Array(330).fill({}) })),
  payloadOnResource: (accountId) =>
    jsonSpans(
      accountId,
      2000,
      ['reviewops.request.payload', PROSE.repeat(55)],
      ['reviewops.response.summary', PROSE.repeat(55)],
    ),
} satisfies Record<string, BodyMaker>

export function send(url: string, key: string, { path, type, bytes }: Body): Promise<Response> {
  const headers = { apikey: key, 'content-type': type }
  return fetch(`${url}/functions/v1/ingest/${path}`, { method: 'POST', headers, body: bytes })
}
