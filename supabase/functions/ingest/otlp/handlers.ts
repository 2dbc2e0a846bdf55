import type { Context, MiddlewareHandler } from 'hono'
import { ZodError } from 'zod'
import { ApiError } from '../../_shared/contract/api-error.ts'
import { describeIssues } from '../../_shared/contract/fields.ts'
import { type otlpRoutes, PROTOBUF, REJECTED_FIELD, type Signal } from '../../_shared/contract/otlp.ts'
import type { Handlers } from '../../_shared/http/serve.ts'
import type { IngestEnv } from '../admission.ts'
import type { Batch } from '../batch/read-batch.ts'
import { storeLogs } from '../logs/store-logs.ts'
import { tooLarge } from '../sharing/budget.ts'
import { readInTurn } from '../sharing/share-isolate.ts'
import type { Work } from '../sharing/work.ts'
import { translator } from './entries.ts'
import { encodePartialSuccess, encodeStatus, protobufEncoding } from './protobuf.ts'
import { jsonEncoding, recordsOf } from './records.ts'

/** Over the 8,192 of the OpenTelemetry Collector's default batch, which may run past its size. */
export const MAX_OPERATIONS = 10_000
const MAX_REASONS = 5

export const otlpHandlers: Handlers<typeof otlpRoutes, IngestEnv> = {
  'POST ingest/v1/traces': (_, c) => receive(c, 'traces'),
  'POST ingest/v1/logs': (_, c) => receive(c, 'logs'),
}

async function receive(c: Context<IngestEnv>, signal: Signal): Promise<Response> {
  if (!isProtobuf(c) && !/^application\/json/i.test(c.req.header('content-type') ?? '')) {
    throw new ApiError('UNSUPPORTED_MEDIA_TYPE', `Content-Type must be application/json or ${PROTOBUF}.`)
  }
  const { bytes, work } = await readInTurn(c, 'logs')
  const problems: string[] = []
  const items = entriesOf(isProtobuf(c) ? bytes : new TextDecoder().decode(bytes), signal, work, problems)
  const { rejected } = await storeLogs(c, { items, work })
  return reply(c, signal, [...rejected.map((rejection) => rejection.message), ...problems])
}

function isProtobuf(c: Context): boolean {
  return /^application\/(x-)?protobuf/i.test(c.req.header('content-type') ?? '')
}

/** The entries of an export in protobuf or JSON. The reason for each other record is added to `problems`. */
export async function* entriesOf(
  body: Uint8Array | string,
  signal: Signal,
  work: Work,
  problems: string[],
): Batch['items'] {
  const records =
    typeof body === 'string'
      ? recordsOf(body, signal, jsonEncoding(work), work)
      : recordsOf(body, signal, protobufEncoding(signal, work), work)
  const translate = translator(signal, work)
  let count = 0
  try {
    for await (const [record, inherited] of records) {
      const translation = translate(record, inherited)
      if ('problem' in translation) problems.push(translation.problem)
      else if (count < MAX_OPERATIONS) yield [count++, translation.entry]
      else throw tooLarge(`The exporter's batch size is over ${MAX_OPERATIONS} operations.`)
    }
  } catch (error) {
    if (error instanceof ApiError) throw error
    const cause = error instanceof ZodError ? describeIssues(error) : (error as Error).message
    throw new ApiError('INVALID_BODY', `The body is not an OTLP export of ${signal}: ${cause.slice(0, 500)}`)
  }
}

function reply(c: Context, signal: Signal, reasons: string[]): Response {
  const counts = new Map<string, number>()
  for (const reason of reasons) counts.set(reason, (counts.get(reason) ?? 0) + 1)
  const errorMessage = [...counts]
    .slice(0, MAX_REASONS)
    .map(([reason, count]) => `${count} rejected: ${reason}`)
    .join(' | ')

  if (isProtobuf(c)) {
    const body = reasons.length > 0 ? encodePartialSuccess(reasons.length, errorMessage) : new Uint8Array()
    return c.body(body, 200, { 'content-type': PROTOBUF })
  }
  if (reasons.length === 0) return c.json({})
  return c.json({ partialSuccess: { [REJECTED_FIELD[signal]]: String(reasons.length), errorMessage } })
}

/** OTLP wants every failure as a Status with a `message`. In JSON it sits beside the error that every route gives. */
export const refuseAsOtlp: MiddlewareHandler = async (c, next) => {
  await next()
  if (!c.error) return
  const { error }: { error: { message: string } } = await c.res.json()
  const body = isProtobuf(c) ? encodeStatus(error.message) : JSON.stringify({ error, message: error.message })
  c.res = new Response(body, c.res)
  if (isProtobuf(c)) c.res.headers.set('content-type', PROTOBUF)
}
