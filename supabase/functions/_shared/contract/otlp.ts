import { z } from 'zod'
import { errorReply } from './error-reply.ts'
import { SENDERS } from './ingest.ts'
import type { Routes } from './route.ts'

// The parts of OTLP that an entry needs, as its JSON encoding has them. A null is an absent field.

const int64 = z.union([z.string().regex(/^-?\d{1,20}$/), z.number().refine(Number.isInteger)])

/** A value is left unchecked here: `attributes.ts` reads it, to a bounded depth. */
const attributes = z.array(z.object({ key: z.string().nullish(), value: z.unknown().optional() })).nullish()

const resource = z.object({ attributes }).nullish()

export const resourceHolder = z.object({ resource })

/** Records are checked one by one later, so that a bad one is rejected alone. */
const records = z.array(z.unknown()).nullish()

const traceRequest = z.object({
  resourceSpans: z
    .array(z.object({ resource, scopeSpans: z.array(z.object({ spans: records })).nullish() }))
    .nullish(),
})

const logsRequest = z.object({
  resourceLogs: z
    .array(z.object({ resource, scopeLogs: z.array(z.object({ logRecords: records })).nullish() }))
    .nullish(),
})

export const span = z.object({
  traceId: z.string().min(1),
  spanId: z.string().min(1),
  startTimeUnixNano: int64.nullish(),
  endTimeUnixNano: int64.nullish(),
  attributes,
  events: z.array(z.object({ name: z.string().nullish(), attributes })).nullish(),
  status: z
    .object({ code: z.union([z.number(), z.string()]).nullish(), message: z.string().nullish() })
    .nullish(),
})

export const logRecord = z.object({
  timeUnixNano: int64.nullish(),
  observedTimeUnixNano: int64.nullish(),
  severityNumber: z.union([z.number(), z.string()]).nullish(),
  severityText: z.string().nullish(),
  body: z.unknown().optional(),
  attributes,
  traceId: z.string().nullish(),
  spanId: z.string().nullish(),
})

export type KeyValues = z.infer<typeof attributes>
export type Signal = 'traces' | 'logs'

export const PROTOBUF = 'application/x-protobuf'
export const REJECTED_FIELD = { traces: 'rejectedSpans', logs: 'rejectedLogRecords' } as const

const bytes = (): z.ZodString => z.string().meta({ format: 'binary' })

const refusal = {
  description: "It failed. This is also OTLP's Status, in the request's encoding.",
  content: {
    'application/json': () =>
      z.object({
        ...errorReply().shape,
        message: z.string().optional(),
      }),
    [PROTOBUF]: bytes,
  },
}

function exportRoute(signal: Signal, request: z.ZodType) {
  return {
    summary: `Store OpenTelemetry ${signal} as log entries: OTLP over HTTP, in JSON or protobuf.`,
    callers: SENDERS,
    rawBody: { 'application/json': () => request, [PROTOBUF]: bytes },
    reply: () =>
      z.object({
        partialSuccess: z
          .object({ [REJECTED_FIELD[signal]]: z.string(), errorMessage: z.string() })
          .optional(),
      }),
    otherReplies: {
      200: {
        description: 'It is stored, but for what partialSuccess counts.',
        content: { [PROTOBUF]: bytes },
      },
      ...Object.fromEntries([400, 401, 413, 415, 429, 503, 504].map((status) => [status, refusal])),
    },
  }
}

export const otlpRoutes = {
  'POST ingest/v1/traces': exportRoute('traces', traceRequest),
  'POST ingest/v1/logs': exportRoute('logs', logsRequest),
} satisfies Routes
