import { Buffer } from 'node:buffer'

const POSTGRES_EPOCH_SECONDS = Date.UTC(2000, 0, 1) / 1000

/** Postgres checks a type id only when it is a built-in one, and otherwise uses the declared type. */
const DECLARED_TYPE = 0x7fffffff

const SPARE_BYTES = 4 * 1024
const ARRAY_HEADER_BYTES = 20
const ARRAY_LENGTH_AT = 12
const FIELD_HEADER_BYTES = 8
const NULL_LENGTH = -1

const utf8 = new TextEncoder()

/** The value of a hexadecimal digit, from its character code. */
function hexDigit(code: number): number {
  return (code & 15) + 9 * (code >> 6)
}

/**
 * Writes an array of a composite type in Postgres's binary format, to be sent as one query parameter.
 * Postgres reads it several times faster than JSON, and `pg` has no writer for it.
 * Fields go in the type's order. Values must be valid already; null and undefined give NULL.
 */
export class RecordArray {
  #bytes: Uint8Array<ArrayBuffer>
  #view: DataView
  readonly #allocate: (size: number) => Uint8Array<ArrayBuffer>
  #end = ARRAY_HEADER_BYTES
  #records = 0
  #fields = 0
  /** The size of the text, JSON and lists so far. */
  textBytes = 0

  /** Each larger buffer brings on a full garbage collection sooner, so a good guess at the size saves much. */
  constructor(expectedBytes = 0, allocate = (size: number): Uint8Array<ArrayBuffer> => new Uint8Array(size)) {
    this.#allocate = allocate
    this.#bytes = allocate(SPARE_BYTES + expectedBytes)
    this.#view = new DataView(this.#bytes.buffer)
  }

  get isEmpty(): boolean {
    return this.#records === 0
  }

  /** Adds the record whose fields `write` gives. */
  record(write: () => void): void {
    const start = this.#reserve(8)
    this.#end += 8
    this.#fields = 0
    write()
    this.#view.setInt32(start, this.#end - start - 4)
    this.#view.setInt32(start + 4, this.#fields)
    this.#records++
  }

  integer(value: number | null | undefined): void {
    const at = this.#field(value == null ? NULL_LENGTH : 4)
    if (value != null) this.#view.setInt32(at, value)
  }

  boolean(value: boolean | null | undefined): void {
    const at = this.#field(value == null ? NULL_LENGTH : 1)
    if (value != null) this.#bytes[at] = Number(value)
  }

  uuid(value: string | null | undefined): void {
    const start = this.#field(value == null ? NULL_LENGTH : 16)
    if (value == null) return
    for (let at = start, i = 0; at < start + 16; at++, i += 2) {
      if (i === 8 || i === 13 || i === 18 || i === 23) i++
      this.#bytes[at] = (hexDigit(value.charCodeAt(i)) << 4) | hexDigit(value.charCodeAt(i + 1))
    }
  }

  /** A time, as whole seconds since 1970 and microseconds after them. */
  timestamp(seconds: number, micros: number): void {
    const at = this.#field(8)
    this.#view.setBigInt64(at, BigInt(seconds - POSTGRES_EPOCH_SECONDS) * 1_000_000n + BigInt(micros))
  }

  /** Text, or the label of an enum. */
  text(value: string | null | undefined): void {
    const length = value == null ? NULL_LENGTH : this.#writeAhead(value, FIELD_HEADER_BYTES)
    this.#field(length)
    this.textBytes += Math.max(length, 0)
  }

  jsonb(json: string | undefined): void {
    // The format's version comes first.
    this.text(json === undefined ? undefined : `\x01${json}`)
  }

  textArray(values: string[] | undefined): void {
    const start = this.#field(values ? ARRAY_HEADER_BYTES : NULL_LENGTH)
    if (!values) return
    this.#arrayHeader(start, values.length)
    for (const value of values) {
      const length = this.#writeAhead(value, 4)
      this.#view.setInt32(this.#end, length)
      this.#end += 4 + length
      this.textBytes += length
    }
    this.#view.setInt32(start - 4, this.#end - start)
  }

  finish(): Buffer {
    this.#arrayHeader(0, this.#records)
    return Buffer.from(this.#bytes.buffer, 0, this.#end)
  }

  #arrayHeader(at: number, length: number): void {
    // Dimensions, whether any element is null, the element type, the length, and the first subscript.
    const header = [1, 0, DECLARED_TYPE, length, 1]
    for (const [i, value] of header.entries()) this.#view.setInt32(at + 4 * i, value)
  }

  /** Starts a field of this length, and gives the place of its value. */
  #field(length: number): number {
    const size = FIELD_HEADER_BYTES + Math.max(length, 0)
    const start = this.#reserve(size)
    this.#view.setInt32(start, DECLARED_TYPE)
    this.#view.setInt32(start + 4, length)
    this.#end += size
    this.#fields++
    return start + FIELD_HEADER_BYTES
  }

  /** Puts text where the next value goes, after its header, and gives its length in bytes. */
  #writeAhead(text: string, headerBytes: number): number {
    const start = this.#reserve(headerBytes + 3 * text.length) + headerBytes
    const bytes = this.#bytes
    // For short ASCII, which most is, a loop beats a call into the runtime.
    for (let i = 0; i < text.length; i++) {
      const code = text.charCodeAt(i)
      if (code > 127) return utf8.encodeInto(text, bytes.subarray(start)).written
      bytes[start + i] = code
    }
    return text.length
  }

  #reserve(size: number): number {
    if (this.#end + size > this.#bytes.length) {
      const larger = this.#allocate(Math.ceil(1.5 * (this.#end + size)))
      larger.set(this.#bytes)
      this.#bytes = larger
      this.#view = new DataView(larger.buffer)
    }
    return this.#end
  }
}

/** Several finished arrays as one. Each record's first field is an integer, to which its array's offset is added. */
export function joinRecordArrays(arrays: Buffer[], offsets: number[]): Buffer {
  if (arrays.length === 1 && offsets[0] === 0) return arrays[0] as Buffer
  const joined = Buffer.concat(arrays.map((array, i) => array.subarray(i === 0 ? 0 : ARRAY_HEADER_BYTES)))
  const view = new DataView(joined.buffer, joined.byteOffset, joined.length)
  let at = ARRAY_HEADER_BYTES
  let records = 0
  for (const [i, array] of arrays.entries()) {
    for (const end = at + array.length - ARRAY_HEADER_BYTES; at < end; at += 4 + view.getInt32(at)) {
      const first = at + 8 + FIELD_HEADER_BYTES
      view.setInt32(first, view.getInt32(first) + (offsets[i] as number))
      records++
    }
  }
  view.setInt32(ARRAY_LENGTH_AT, records)
  return joined
}
