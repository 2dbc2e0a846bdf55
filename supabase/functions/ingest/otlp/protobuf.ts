import { Buffer } from 'node:buffer'
import { PbfReader, PbfWriter } from 'pbf'
import type { Signal } from '../../_shared/contract/otlp.ts'
import { MAX_ITEM_VALUES, TOO_MANY_VALUES, Unreadable } from '../batch/parse-item.ts'
import { tooLarge } from '../sharing/budget.ts'
import type { Work } from '../sharing/work.ts'
import { MAX_VALUE_DEPTH } from './attributes.ts'
import type { Encoding } from './records.ts'

const VARINT = 0
const FIXED64 = 1
const LENGTH_DELIMITED = 2

/** Each level of a nested value is up to three messages, under a few levels of envelope. */
const MAX_MESSAGE_DEPTH = MAX_VALUE_DEPTH * 3 + 8

/** How each kind of scalar travels, and how to read it as OTLP's JSON encoding writes it. */
const SCALARS = {
  string: [LENGTH_DELIMITED, (reader) => readBuffer(reader).toString('utf8')],
  hex: [LENGTH_DELIMITED, (reader) => readBuffer(reader).toString('hex')],
  base64: [LENGTH_DELIMITED, (reader) => readBuffer(reader).toString('base64')],
  encoded: [LENGTH_DELIMITED, readBytes],
  bool: [VARINT, (reader) => reader.readBoolean()],
  enum: [VARINT, (reader) => reader.readVarint()],
  int64: [VARINT, readInt64],
  fixed64: [FIXED64, readFixed64],
  double: [FIXED64, (reader) => reader.readDouble()],
} satisfies Record<string, [number, (reader: PbfReader) => unknown]>

type Field = [name: string, type: keyof typeof SCALARS | Message, repeated?: 'repeated']
type Message = { [fieldNumber: number]: Field }

// Field numbers are those of opentelemetry-proto. Fields that are not listed are skipped.
const anyValue: Message = {}
const keyValue: Message = { 1: ['key', 'string'], 2: ['value', anyValue] }
Object.assign(anyValue, {
  1: ['stringValue', 'string'],
  2: ['boolValue', 'bool'],
  3: ['intValue', 'int64'],
  4: ['doubleValue', 'double'],
  5: ['arrayValue', { 1: ['values', anyValue, 'repeated'] }],
  6: ['kvlistValue', { 1: ['values', keyValue, 'repeated'] }],
  7: ['bytesValue', 'base64'],
} satisfies Message)

const attributes: Field = ['attributes', keyValue, 'repeated']
const resource: Field = ['resource', { 1: attributes }]

const span: Message = {
  1: ['traceId', 'hex'],
  2: ['spanId', 'hex'],
  7: ['startTimeUnixNano', 'fixed64'],
  8: ['endTimeUnixNano', 'fixed64'],
  9: attributes,
  11: ['events', { 2: ['name', 'string'], 3: attributes }, 'repeated'],
  15: ['status', { 2: ['message', 'string'], 3: ['code', 'enum'] }],
}

const logRecord: Message = {
  1: ['timeUnixNano', 'fixed64'],
  2: ['severityNumber', 'enum'],
  3: ['severityText', 'string'],
  5: ['body', anyValue],
  6: attributes,
  9: ['traceId', 'hex'],
  10: ['spanId', 'hex'],
  11: ['observedTimeUnixNano', 'fixed64'],
}

const RECORDS: Record<Signal, Message> = { traces: span, logs: logRecord }

/** A request, a resource and a scope, which both signals number alike. */
const parts: Field = ['parts', 'encoded', 'repeated']
const LEVELS: [Message, Message, Message] = [{ 1: parts }, { 1: resource, 2: parts }, { 2: parts }]

class Reader extends PbfReader {
  fieldsRead = 0
}

class TooManyValues extends Error {}

/** Decodes to the shape of the JSON encoding. Throws if the bytes are malformed. */
export function protobufEncoding(signal: Signal, work: Work): Encoding<Uint8Array> {
  function decode(bytes: Uint8Array, message: Message): Record<string, unknown> | Unreadable {
    const reader = new Reader(bytes)
    try {
      return readMessage(reader, message, bytes.length, 0)
    } catch (error) {
      if (error instanceof TooManyValues) return new Unreadable(TOO_MANY_VALUES)
      throw error
    } finally {
      work.spend('protobufField', reader.fieldsRead)
    }
  }
  return {
    async open(bytes, level) {
      const fields = decode(bytes, LEVELS[level])
      if (fields instanceof Unreadable) throw tooLarge(`The export has over ${MAX_ITEM_VALUES} records.`)
      return { fields, parts: (fields.parts ?? []) as Uint8Array[] }
    },
    decode: (bytes) => decode(bytes, RECORDS[signal]),
  }
}

/** The export response of either signal: their fields have the same numbers. */
export function encodePartialSuccess(rejected: number, message: string): Uint8Array<ArrayBuffer> {
  const partial = new PbfWriter()
  partial.writeVarintField(1, rejected)
  partial.writeStringField(2, message)
  const response = new PbfWriter()
  response.writeBytesField(1, partial.finish())
  return new Uint8Array(response.finish())
}

/** A google.rpc.Status, which OTLP asks for as the body of an error. */
export function encodeStatus(message: string): Uint8Array<ArrayBuffer> {
  const status = new PbfWriter()
  status.writeStringField(2, message)
  return new Uint8Array(status.finish())
}

function readMessage(reader: Reader, message: Message, end: number, depth: number): Record<string, unknown> {
  const fields: Record<string, unknown> = {}
  while (reader.pos < end) {
    if (++reader.fieldsRead > MAX_ITEM_VALUES) throw new TooManyValues()
    const tag = reader.readVarint()
    if (tag < 8) throw new Error('a field has the number 0')
    const field = message[tag >>> 3]
    if (!field || depth > MAX_MESSAGE_DEPTH) {
      reader.skip(tag)
      continue
    }
    const [name, type, repeated] = field
    const wireType = typeof type === 'string' ? SCALARS[type][0] : LENGTH_DELIMITED
    if ((tag & 7) !== wireType) throw new Error(`${name} has the wrong wire type`)
    const value =
      typeof type === 'string'
        ? SCALARS[type][1](reader)
        : readMessage(reader, type, endOf(reader), depth + 1)
    if (repeated) {
      const list = (fields[name] ?? []) as unknown[]
      list.push(value)
      fields[name] = list
    } else {
      fields[name] = value
    }
  }
  if (reader.pos !== end) throw new Error('a field runs past the end of its message')
  return fields
}

/** Reads a length, which pbf does not check against the buffer. */
function endOf(reader: PbfReader): number {
  const end = reader.readVarint() + reader.pos
  if (end > reader.length) throw new Error('the message is cut short')
  return end
}

function readBytes(reader: PbfReader): Uint8Array {
  const end = endOf(reader)
  const bytes = reader.buf.subarray(reader.pos, end)
  reader.pos = end
  return bytes
}

function readBuffer(reader: PbfReader): Buffer {
  const bytes = readBytes(reader)
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length)
}

// pbf reads 64-bit integers as doubles, which would round ids and lose a time's microseconds.

function readFixed64(reader: PbfReader): string {
  const low = BigInt(reader.readFixed32())
  return String((BigInt(reader.readFixed32()) << 32n) | low)
}

function readInt64(reader: PbfReader): string {
  const start = reader.pos
  reader.readVarint()
  const groups = reader.buf.subarray(start, reader.pos)
  return String(
    BigInt.asIntN(
      64,
      groups.reduceRight((sum, byte) => (sum << 7n) | BigInt(byte & 0x7f), 0n),
    ),
  )
}
