import { createHash } from 'node:crypto'
import { z } from 'zod'
import { ENTRY_FIELDS, FIELDS } from '../../_shared/contract/entry-fields.ts'
import { type KeyValues, logRecord, type Signal, span } from '../../_shared/contract/otlp.ts'
import { mergeTags } from '../../_shared/contract/tags.ts'
import { batchClassifier, type Classifier } from '../../_shared/errors/classify-error.ts'
import { Unreadable } from '../batch/parse-item.ts'
import { describeFaults } from '../batch/read-batch.ts'
import type { Work } from '../sharing/work.ts'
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

const INHERITED = /^(?:reviewops\.|http\.|user_agent\.|error\.type$|service\.instance\.id$)/

const SPAN_STATUS_ERROR = 2
const SEVERITY_ERROR = 17

/** What the records of one export share. */
interface Export {
  work: Work
  classify: Classifier
  /** How often each log record's content has come. */
  repeats: Map<string, number>
}

/** Translates the records of one export, which must come in order. */
export function translator(
  signal: Signal,
  work: Work,
): (record: unknown, inherited: Attributes) => Translation {
  const shared: Export = { work, classify: batchClassifier(), repeats: new Map() }
  const from = signal === 'traces' ? fromSpan : fromLogRecord
  return (record, inherited) => {
    if (record instanceof Unreadable) return { problem: `the record cannot be read: ${record.reason}` }
    // A resource's values are sent once, but checked and redacted for each record.
    work.spend('inheritedByte', digestOf(inherited).size)
    return from(record, inherited, shared)
  }
}

function fromSpan(input: unknown, inherited: Attributes, { work, classify }: Export): Translation {
  const { data: record, error } = compiledSpan.safeParse(input)
  if (error) return { problem: describeFaults(error, work) }
  const start = BigInt(record.startTimeUnixNano ?? 0)
  const end = BigInt(record.endTimeUnixNano ?? 0)
  const exception = record.events?.findLast((event) => event.name === 'exception')
  const code = record.status?.code
  return toEntry(readAttributes(record.attributes), inherited, classify, {
    id: () => uuidOf(`${record.traceId}/${record.spanId}`.toLowerCase()),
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
  { work, classify, repeats }: Export,
): Translation {
  const { data: record, error } = compiledLogRecord.safeParse(input)
  if (error) return { problem: describeFaults(error, work) }
  const own = readAttributes(record.attributes)
  const time = BigInt(record.timeUnixNano ?? 0) || BigInt(record.observedTimeUnixNano ?? 0)
  const body = plainValue(record.body)
  const failed = isError(record.severityNumber || record.severityText)

  // A log record has no id, so its content is one. Twins in one export are told apart by their order.
  const id = (): string => {
    const origin = [
      inherited.get(ACCOUNT),
      inherited.get('service.instance.id'),
      record.spanId?.toLowerCase() || null,
      ...ACCOUNT_NAMES.flatMap((name) => inherited.get(name) ?? []),
    ]
    const named = JSON.stringify([String(time), failed, body, [...own], origin])
    const content = uuidOf(named)
    const repeat = repeats.get(content) ?? 0
    repeats.set(content, repeat + 1)
    return repeat === 0 ? content : uuidOf(`${content}/${repeat}`)
  }

  return toEntry(own, inherited, classify, {
    id,
    time,
    failed,
    message: typeof body === 'string' ? body : undefined,
    exception: record.attributes,
  })
}

interface RecordFacts {
  /** Called only for a record that is an operation. */
  id(): string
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

  const entry: Record<string, unknown> = { id: facts.id(), createdAt: isoTime(facts.time) }
  for (const { name, otlp } of FIELDS) {
    const value = otlp && (firstOf(own, otlp) ?? firstOf(inherited, otlp))
    if (value !== undefined) entry[name] = value
  }
  entry.tags = mergeTags(digestOf(inherited).tags, tagsIn(own))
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

function tagsIn(attributes: Attributes): unknown {
  const single: [string, unknown][] = []
  for (const name of attributes.keys()) {
    if (name.startsWith(TAG_PREFIX)) single.push([name.slice(TAG_PREFIX.length), attributes.get(name)])
  }
  return mergeTags(attributes.get(TAGS), single.length > 0 ? Object.fromEntries(single) : undefined)
}

interface ResourceDigest {
  tags: unknown
  /** Of the attributes that a record may take from it. */
  size: number
}

const digests = new WeakMap<Attributes, ResourceDigest>()

/** Remembered, since each of a resource's records asks. */
function digestOf(resource: Attributes): ResourceDigest {
  let digest = digests.get(resource)
  if (!digest) {
    const used = [...resource].filter(([name]) => INHERITED.test(name))
    digest = { tags: tagsIn(resource), size: JSON.stringify(used).length }
    digests.set(resource, digest)
  }
  return digest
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
