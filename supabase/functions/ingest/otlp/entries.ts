import { createHash } from 'node:crypto'
import { z } from 'zod'
import { ENTRY_FIELDS, FIELDS } from '../../_shared/contract/entry-fields.ts'
import { describeIssues } from '../../_shared/contract/fields.ts'
import {
  type KeyValues,
  logRecord,
  logsRequest,
  type Signal,
  span,
  traceRequest,
} from '../../_shared/contract/otlp.ts'
import { mergeTags } from '../../_shared/contract/tags.ts'
import { batchClassifier, type Classifier } from '../../_shared/errors/classify-error.ts'
import { type Attributes, plainValue, readAttributes } from './attributes.ts'

/** A span or log record as an entry that ingest has yet to check, or the reason that it is none. */
export type Translation = { entry: Record<string, unknown> } | { problem: string }

const compiledSpan = z.compile(span)
const compiledLogRecord = z.compile(logRecord)

const [ACCOUNT] = ENTRY_FIELDS.accountId.otlp
const [PLATFORM] = ENTRY_FIELDS.platform.otlp
const [OPERATION] = ENTRY_FIELDS.operationType.otlp
const [TAGS] = ENTRY_FIELDS.tags.otlp
/** Most SDKs have no attribute that holds a map, so each tag may be an attribute of its own. */
const TAG_PREFIX = 'reviewops.tag.'
const ACCOUNT_NAMES = FIELDS.flatMap((field) => (field.findsAccount ? (field.otlp ?? []) : []))

const SPAN_STATUS_ERROR = 2
const SEVERITY_ERROR = 17

/** Translates each record of an export request, in order. Throws a ZodError if it is no such request. */
export function translate(signal: Signal, request: unknown): Translation[] {
  const classify = batchClassifier()
  if (signal === 'traces') {
    return (traceRequest.parse(request).resourceSpans ?? []).flatMap(({ resource, scopeSpans }) => {
      const inherited = readAttributes(resource?.attributes)
      const spans = (scopeSpans ?? []).flatMap((scope) => scope.spans ?? [])
      return spans.map((record) => fromSpan(record, inherited, classify))
    })
  }
  const repeats = new Map<string, number>()
  return (logsRequest.parse(request).resourceLogs ?? []).flatMap(({ resource, scopeLogs }) => {
    const inherited = readAttributes(resource?.attributes)
    const records = (scopeLogs ?? []).flatMap((scope) => scope.logRecords ?? [])
    return records.map((record) => fromLogRecord(record, inherited, classify, repeats))
  })
}

function fromSpan(input: unknown, inherited: Attributes, classify: Classifier): Translation {
  const { data: record, error } = compiledSpan.safeParse(input)
  if (error) return { problem: describeIssues(error) }
  const start = BigInt(record.startTimeUnixNano ?? 0)
  const end = BigInt(record.endTimeUnixNano ?? 0)
  const exception = record.events?.findLast((event) => event.name === 'exception')
  const code = record.status?.code
  return toEntry(readAttributes(record.attributes), inherited, classify, {
    id: uuidOf(`${record.traceId}/${record.spanId}`.toLowerCase()),
    time: start,
    failed: code === SPAN_STATUS_ERROR || code === 'STATUS_CODE_ERROR',
    message: record.status?.message,
    exception: exception?.attributes,
    executionTimeMs: end >= start ? Number(end - start) / 1e6 : undefined,
  })
}

function fromLogRecord(
  input: unknown,
  inherited: Attributes,
  classify: Classifier,
  repeats: Map<string, number>,
): Translation {
  const { data: record, error } = compiledLogRecord.safeParse(input)
  if (error) return { problem: describeIssues(error) }
  const own = readAttributes(record.attributes)
  const time = BigInt(record.timeUnixNano ?? 0) || BigInt(record.observedTimeUnixNano ?? 0)
  const body = plainValue(record.body)
  const failed = isError(record.severityNumber || record.severityText)

  // A log record has no id, so its content is one. Twins in one export are told apart by their order.
  const origin = [
    inherited.get(ACCOUNT),
    inherited.get('service.instance.id'),
    record.spanId?.toLowerCase() || null,
    ...ACCOUNT_NAMES.flatMap((name) => inherited.get(name) ?? []),
  ]
  const content = uuidOf(JSON.stringify([String(time), failed, body, [...own], origin]))
  const repeat = repeats.get(content) ?? 0
  repeats.set(content, repeat + 1)

  return toEntry(own, inherited, classify, {
    id: repeat === 0 ? content : uuidOf(`${content}/${repeat}`),
    time,
    failed,
    message: typeof body === 'string' ? body : undefined,
    exception: record.attributes,
  })
}

interface RecordFacts {
  id: string
  time: bigint
  failed: boolean
  message: string | null | undefined
  exception: KeyValues
  executionTimeMs?: number
}

function toEntry(
  own: Attributes,
  inherited: Attributes,
  classify: Classifier,
  facts: RecordFacts,
): Translation {
  const read = (name: string): unknown => own.get(name) ?? inherited.get(name)
  const hasAccount = (read(ACCOUNT) ?? read(PLATFORM)) !== undefined
  if (read(OPERATION) === undefined) {
    const missing = hasAccount ? OPERATION : `${ACCOUNT} and ${OPERATION}`
    return { problem: `the record names no account or operation: set ${missing}` }
  }
  if (!hasAccount) return { problem: `the record names no account: set ${PLATFORM} or ${ACCOUNT}` }
  if (facts.time <= 0n) return { problem: 'the record has no time, without which a retry would count twice' }

  const entry: Record<string, unknown> = { id: facts.id, createdAt: isoTime(facts.time) }
  for (const { name, otlp } of FIELDS) {
    const value = otlp && (firstOf(own, otlp) ?? firstOf(inherited, otlp))
    if (value !== undefined) entry[name] = value
  }
  entry.tags = mergeTags(tagsIn(inherited), tagsIn(own))
  entry.status ??= facts.failed ? 'FAILED' : 'SUCCESS'
  entry.executionTimeMs ??= facts.executionTimeMs
  if (entry.status === 'FAILED') {
    const exception = readAttributes(facts.exception)
    const kind = read('error.type') ?? exception.get('exception.type')
    entry.errorCode ??= read('http.response.status_code') ?? read('http.status_code') ?? kind
    entry.errorMessage ??= exception.get('exception.message') ?? (facts.message || undefined)
    const more = [kind, exception.get('exception.type'), exception.get('exception.stacktrace')]
    entry.errorType ??= isOwnType(kind)
      ? kind
      : classify(entry, more.filter((text) => typeof text === 'string').join('\n'))
  }
  return { entry }
}

/** `error.type` is mostly a class, a status or a system's code. A name such as `REVIEW_DELETED` is meant as a type. */
function isOwnType(kind: unknown): boolean {
  return typeof kind === 'string' && /^(?!ERR_|UND_|EAI_|E[A-Z]+$)[A-Z][A-Z_]+$/.test(kind)
}

function firstOf(attributes: Attributes, names: readonly string[]): unknown {
  for (const name of names) if (attributes.has(name)) return attributes.get(name)
  return undefined
}

const tagsRead = new WeakMap<Attributes, unknown>()

/** Remembered, since a resource's attributes are asked for by each of its records. */
function tagsIn(attributes: Attributes): unknown {
  if (!tagsRead.has(attributes)) {
    let tags = attributes.get(TAGS)
    const single = [...attributes].filter(([name]) => name.startsWith(TAG_PREFIX))
    if (single.length > 0) {
      const named = Object.fromEntries(single.map(([name, value]) => [name.slice(TAG_PREFIX.length), value]))
      tags = mergeTags(tags, named)
    }
    tagsRead.set(attributes, tags)
  }
  return tagsRead.get(attributes)
}

function isError(severity: number | string | null | undefined): boolean {
  if (typeof severity === 'number') return severity >= SEVERITY_ERROR
  return /error|fatal|critical/i.test(severity ?? '')
}

function isoTime(nanoseconds: bigint): string {
  const microseconds = String((nanoseconds / 1000n) % 1000n).padStart(3, '0')
  const date = new Date(Number(BigInt.asUintN(64, nanoseconds) / 1_000_000n))
  return date.toISOString().replace('Z', `${microseconds}Z`)
}

/** A version 8 UUID that is the same whenever the name is, which makes a retried export a duplicate. */
function uuidOf(name: string): string {
  const hex = createHash('sha256').update(name).digest('hex')
  return `${hex.slice(0, 8)}-${hex.slice(8, 12)}-8${hex.slice(13, 16)}-8${hex.slice(17, 20)}-${hex.slice(20, 32)}`
}
