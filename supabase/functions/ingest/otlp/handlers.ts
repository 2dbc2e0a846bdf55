import type { Context } from 'hono'
import { ZodError } from 'zod'
import { ApiError } from '../../_shared/contract/api-error.ts'
import { describeIssues } from '../../_shared/contract/fields.ts'
import { type otlpRoutes, PROTOBUF, REJECTED_FIELD, type Signal } from '../../_shared/contract/otlp.ts'
import { errorReply } from '../../_shared/http/create-app.ts'
import { readBody } from '../../_shared/http/read-body.ts'
import type { Handlers } from '../../_shared/http/serve.ts'
import type { IngestEnv } from '../admission.ts'
import { MAX_BATCH_ITEMS } from '../batch/read-batch.ts'
import { storeLogs } from '../logs/store-logs.ts'
import { type Translation, translate } from './entries.ts'
import { decodeRequest, encodePartialSuccess, encodeStatus } from './protobuf.ts'

const MAX_REASONS = 5

export const otlpHandlers: Handlers<typeof otlpRoutes, IngestEnv> = {
  'POST ingest/v1/traces': (_, c) => receive(c, 'traces'),
  'POST ingest/v1/logs': (_, c) => receive(c, 'logs'),
}

async function receive(c: Context<IngestEnv>, signal: Signal): Promise<Response> {
  try {
    return reply(c, signal, await store(c, await read(c, signal)))
  } catch (error) {
    if (!(error instanceof ApiError)) throw error
    return refuse(c, error)
  }
}

function isProtobuf(c: Context): boolean {
  return /^application\/(x-)?protobuf/i.test(c.req.header('content-type') ?? '')
}

async function read(c: Context, signal: Signal): Promise<Translation[]> {
  if (!isProtobuf(c) && !/^application\/json/i.test(c.req.header('content-type') ?? '')) {
    throw new ApiError('UNSUPPORTED_MEDIA_TYPE', `Content-Type must be application/json or ${PROTOBUF}.`)
  }
  const bytes = await readBody(c.req.raw)
  try {
    const request = isProtobuf(c) ? decodeRequest(signal, bytes) : JSON.parse(new TextDecoder().decode(bytes))
    return translate(signal, request)
  } catch (error) {
    const cause = error instanceof ZodError ? describeIssues(error) : (error as Error).message
    throw new ApiError('INVALID_BODY', `The body is not an OTLP export of ${signal}: ${cause.slice(0, 500)}`)
  }
}

/** Stores the entries, and returns the reason for each record that was rejected. */
async function store(c: Context<IngestEnv>, translations: Translation[]): Promise<string[]> {
  const entries = translations.flatMap((each) => ('entry' in each ? [each.entry] : []))
  if (entries.length > MAX_BATCH_ITEMS) {
    const message = `An export holds up to ${MAX_BATCH_ITEMS} operations. Lower the exporter's batch size.`
    throw new ApiError('PAYLOAD_TOO_LARGE', message)
  }
  const { rejected } = await storeLogs(c, entries.entries())
  const problems = translations.flatMap((each) => ('problem' in each ? [each.problem] : []))
  return [...rejected.map((rejection) => rejection.message), ...problems]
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

/** OTLP wants a Status with a `message`. In JSON it sits beside the error that every route gives. */
function refuse(c: Context, error: ApiError): Response {
  const json = errorReply(c, error, { message: error.message })
  if (!isProtobuf(c)) return json
  json.headers.set('content-type', PROTOBUF)
  return new Response(encodeStatus(error.message), json)
}
