import type { Buffer } from 'node:buffer'
import {
  FIELDS,
  type Field,
  type FieldKind,
  type KindInputs,
  LIST_LIMITS,
} from '../../_shared/contract/entry-fields.ts'
import type { LogEntry } from '../../_shared/contract/log-entry.ts'
import { cleanProxy, cleanText, LIMITS, payloadJson } from '../../_shared/redaction/index.ts'
import { tagsJson } from '../../_shared/redaction/tags.ts'
import { RecordArray } from './record-array.ts'

export interface IndexedEntry {
  index: number
  entry: LogEntry
}

type Time = [seconds: number, micros: number]

let lastArrivalMicros = 0

/** Entries with no time of their own arrive now, a microsecond apart so that they keep their order. */
function arrivalTime(): Time {
  lastArrivalMicros = Math.max(lastArrivalMicros + 1, Date.now() * 1000)
  return [Math.floor(lastArrivalMicros / 1e6), lastArrivalMicros % 1e6]
}

/** Reads a valid ISO time. Its fraction is read apart, since a Date stops at milliseconds. */
function timeOf(iso: string): Time {
  const fraction = iso[19] === '.' ? Number.parseFloat(iso.slice(19)) : 0
  return [Math.floor(Date.parse(iso) / 1000), Math.round(fraction * 1e6)]
}

type Writer<Value> = (out: RecordArray, value: Value | null | undefined, field: Field) => void

const writeText: Writer<string | number> = (out, value, { maxLength = LIMITS.label }) =>
  out.text(value == null || value === '' ? null : cleanText(String(value), maxLength))

const WRITERS: { [Kind in FieldKind]: Writer<KindInputs[Kind]> } = {
  uuid: (out, value) => out.uuid(value),
  time: (out, value) => out.timestamp(...(value ? timeOf(value) : arrivalTime())),
  choice: (out, value) => out.text(value),
  text: writeText,
  code: writeText,
  name: (out, value) => out.text(value?.toString()),
  proxy: (out, value) => {
    const address = typeof value === 'object' ? value?.server : value
    out.text(address ? cleanProxy(address) : null)
  },
  milliseconds: (out, value) => out.integer(value == null ? null : Math.round(value)),
  count: (out, value) => out.integer(value),
  boolean: (out, value) => out.boolean(value),
  json: (out, value) => out.jsonb(value == null ? undefined : payloadJson(value)),
  tags: (out, value) => out.jsonb(value ? tagsJson(value) : undefined),
  list: (out, value) => {
    const items = value?.slice(0, LIST_LIMITS.count).map((item) => cleanText(item, LIST_LIMITS.itemLength))
    // Reports count a run once for each item.
    out.textArray(items && [...new Set(items)])
  },
}

const FIELD_WRITERS = FIELDS.map((field) => ({
  field,
  name: field.name,
  write: WRITERS[field.kind] as Writer<unknown>,
}))

/** A private.log_entry. */
export function writeEntry(out: RecordArray, { index, entry }: IndexedEntry): void {
  out.integer(index)
  for (const { field, name, write } of FIELD_WRITERS) {
    write(out, name === 'id' ? (entry.id ?? crypto.randomUUID()) : entry[name], field)
  }
}

/** Valid entries, redacted and cut to their limits, as a private.log_entry[]. Undefined for none. */
export function encodeEntries(entries: Iterable<IndexedEntry>): Buffer | undefined {
  const out = new RecordArray()
  for (const entry of entries) out.record(() => writeEntry(out, entry))
  return out.isEmpty ? undefined : out.finish()
}
