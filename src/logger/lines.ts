import { ByteWriter } from './byte-writer.ts'

export const NEWLINE = 0x0a
const encoder = new TextEncoder()
const decoder = new TextDecoder()

/** NDJSON as UTF-8. Bytes take less memory than strings, and cost the garbage collector nothing. */
export interface Lines {
  bytes: Uint8Array<ArrayBuffer>
  count: number
}

export function toLines(texts: string[]): Lines {
  return { bytes: encoder.encode(`${texts.join('\n')}\n`), count: texts.length }
}

export function fromLines(lines: Lines): string[] {
  return decoder.decode(lines.bytes).split('\n', lines.count)
}

export function halve({ bytes, count }: Lines): [Lines, Lines] {
  const half = count >> 1
  let end = 0
  for (let line = 0; line < half; line++) end = bytes.indexOf(NEWLINE, end) + 1
  return [
    { bytes: bytes.subarray(0, end), count: half },
    { bytes: bytes.subarray(end), count: count - half },
  ]
}

/** From this size a batch's memory is worth using again: megabytes of fresh buffers set off full garbage collections. */
export const LARGE_BATCH_BYTES = 256 * 1024
const MAX_SPARES = 4

const spares: WeakRef<ArrayBuffer>[] = []

/** Takes back the memory of a large batch, to which nothing else may refer any more. */
export function recycle({ bytes }: Lines): void {
  if (spares.push(new WeakRef(bytes.buffer)) > MAX_SPARES) spares.shift()
}

function allocate(size: number): Uint8Array<ArrayBuffer> {
  if (size <= LARGE_BATCH_BYTES) return new Uint8Array(size)
  // A little over, so that the next batch, which is about as large, fits.
  const slack = size >> 5
  const spare = spares.pop()?.deref()
  const fits = spare && spare.byteLength >= size && spare.byteLength <= size + 2 * slack
  return new Uint8Array(fits ? spare : new ArrayBuffer(size + slack), 0, size)
}

/** Collects the lines of the batch that is filling. */
export class LineWriter extends ByteWriter {
  count = 0

  add(line: Uint8Array): void {
    this.copy(line)
    this.byte(NEWLINE)
    this.count++
  }

  take(): Lines {
    const lines = { bytes: allocate(this.size), count: this.count }
    lines.bytes.set(this.bytes.subarray(0, this.size))
    this.count = 0
    this.size = 0
    return lines
  }
}
