const NEWLINE = 0x0a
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

/** Collects the lines of the batch that is filling. */
export class LineWriter {
  count = 0
  size = 0
  #bytes = new Uint8Array(16 * 1024)

  add(line: string): void {
    // A UTF-16 unit takes at most three bytes.
    const needed = this.size + line.length * 3 + 1
    if (needed > this.#bytes.length) {
      const larger = new Uint8Array(Math.max(needed, this.#bytes.length * 2))
      larger.set(this.#bytes)
      this.#bytes = larger
    }
    this.size += encoder.encodeInto(line, this.#bytes.subarray(this.size)).written
    this.#bytes[this.size++] = NEWLINE
    this.count++
  }

  take(): Lines {
    const lines = { bytes: this.#bytes.slice(0, this.size), count: this.count }
    this.count = 0
    this.size = 0
    return lines
  }
}
