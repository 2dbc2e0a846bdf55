import { createHash } from 'node:crypto'
import type { IncomingRecord } from './group-reader.ts'

const [NEWLINE, SPACE, OPEN, CLOSE] = Buffer.from('\n {}') as unknown as [number, number, number, number]
const BLANKS = new Set(Buffer.from(' \t\r\n\ufeff'))
const NULL = Buffer.from('null')
const MAX_TIMESTAMP = Date.UTC(9999, 0)
/** A record that starts with an id and a time, as the loggers' do, needs none from its place. */
const OWN_STAMP = /^"(id|createdAt)": ?"[^"\\]+", ?"(?!\1")(?:id|createdAt)": ?"/
const STAMP_BYTES = 64
/** Room for the fields that a line gains, at its start and at its end. */
export const ADDED_BYTES = 320

/** Where the inside of a JSON object starts and ends, if the value looks like one. */
function inside(value: Buffer): [start: number, end: number] | undefined {
  let [start, end] = [0, value.length - 1]
  while (BLANKS.has(value[start] as number)) start++
  while (BLANKS.has(value[end] as number)) end--
  if (value[start] !== OPEN || value[end] !== CLOSE) return undefined
  do start++
  while (BLANKS.has(value[start] as number))
  return [start, end]
}

/** Ingest skips a blank line, which would shift the indexes in its reply. So only objects are sent. */
export function looksLikeObject({ value }: IncomingRecord): boolean {
  return value !== null && inside(value) !== undefined
}

/** The fields that the object sets to null, as Python does with those that it has no value for. */
function nullFields(body: Buffer, names: string[]): string[] {
  try {
    const entry = JSON.parse(`{${body.toString().replace(/\bNaN\b|-?\bInfinity\b/g, '0')}}`)
    return names.filter((name) => entry[name] === null)
  } catch {
    return []
  }
}

/**
 * Turns records into NDJSON for ingest without parsing them. An id and a time made from the record's place go in
 * front of its own fields, which win if it has them, since the last of two equal keys counts.
 */
export class EntryLines {
  readonly #organization: string
  readonly #idPrefixes = new Map<number, string>()
  #topicId = ''
  #timestamp = Number.NaN
  #timePrefix = ''

  constructor(organizationId: string | undefined) {
    this.#organization = organizationId ?? ''
  }

  encode(records: IncomingRecord[]): Buffer<ArrayBuffer> {
    const out = Buffer.allocUnsafe(
      records.reduce((sum, { value }) => sum + (value as Buffer).length + ADDED_BYTES, 0),
    )
    const organization = this.#organization && `,"organizationId":"${this.#organization}"`
    let at = 0
    for (const record of records) {
      const value = record.value as Buffer
      const body = value.subarray(...(inside(value) as [number, number]))
      const isStamped = !organization && OWN_STAMP.test(body.toString('latin1', 0, STAMP_BYTES))
      const [id, createdAt] = isStamped ? ['', ''] : [this.#id(record), this.#time(record)]
      const comma = body.length > 0 ? ',' : ''
      if (isStamped) out[at++] = OPEN
      else at += out.write(`{"id":"${id}","createdAt":"${createdAt}"${organization}${comma}`, at, 'latin1')
      out.set(body, at)
      for (let i = body.indexOf(NEWLINE); i >= 0; i = body.indexOf(NEWLINE, i + 1)) out[at + i] = SPACE
      at += body.length
      if (!isStamped && body.includes(NULL)) {
        const given: Record<string, string> = {
          id,
          createdAt,
          ...(organization && { organizationId: this.#organization }),
        }
        for (const name of nullFields(body, Object.keys(given)))
          at += out.write(`,"${name}":"${given[name]}"`, at)
      }
      out[at++] = CLOSE
      out[at++] = NEWLINE
    }
    return out.subarray(0, at)
  }

  /** A version 8 UUID: a hash of the topic's id and the partition, and then the offset. */
  #id({ topicId, partition, offset }: IncomingRecord): string {
    if (topicId !== this.#topicId) this.#idPrefixes.clear()
    this.#topicId = topicId
    let prefix = this.#idPrefixes.get(partition)
    if (!prefix) {
      const hash = createHash('sha256').update(`${topicId}/${partition}`).digest('hex')
      prefix = hash.replace(/^(.{8})(.{4})(.{3})(.{3}).*/, '$1-$2-8$3-8$4-')
      this.#idPrefixes.set(partition, prefix)
    }
    return prefix + offset.toString(16).padStart(12, '0')
  }

  /** The record's own time. Its offset gives the microseconds, so that records of one millisecond keep their order. */
  #time({ timestamp, offset }: IncomingRecord): string {
    if (timestamp !== this.#timestamp) {
      this.#timestamp = timestamp
      this.#timePrefix = new Date(Math.min(Math.max(timestamp, 0), MAX_TIMESTAMP)).toISOString().slice(0, -1)
    }
    return `${this.#timePrefix}${String(offset % 1000).padStart(3, '0')}Z`
  }
}
