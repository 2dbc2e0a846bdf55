const encoder = new TextEncoder()

/** Up to this length, a loop over ASCII beats a call into the runtime. */
const SHORT_TEXT = 64

/** Text that is written often. It is kept as bytes from its second use, since making them is slow. */
export class Piece {
  readonly text: string
  bytes: Uint8Array | undefined
  isUsed = false

  constructor(text: string) {
    this.text = text
  }
}

/** Builds UTF-8 in a buffer that grows. Joining strings and encoding the result costs twice as much. */
export class ByteWriter {
  size = 0
  bytes: Uint8Array<ArrayBuffer> = new Uint8Array(16 * 1024)

  /** Makes room for this many more bytes. */
  reserve(more: number): Uint8Array<ArrayBuffer> {
    if (this.size + more > this.bytes.length) {
      const larger = new Uint8Array(Math.max(this.size + more, this.bytes.length * 2))
      larger.set(this.bytes.subarray(0, this.size))
      this.bytes = larger
    }
    return this.bytes
  }

  byte(value: number): void {
    this.reserve(1)[this.size++] = value
  }

  /** A whole number from 0 to 2³² − 1, in decimal. */
  digits(value: number): void {
    const bytes = this.reserve(10)
    const start = this.size++
    for (let power = 10; power <= value; power *= 10) this.size++
    for (let at = this.size - 1, rest = value; at >= start; at--, rest = Math.floor(rest / 10))
      bytes[at] = 48 + (rest % 10)
  }

  copy(source: Uint8Array): void {
    this.reserve(source.length).set(source, this.size)
    this.size += source.length
  }

  text(text: string): void {
    const { length } = text
    // A UTF-16 unit takes at most three bytes.
    const bytes = this.reserve(3 * length)
    const { size } = this
    let at = 0
    if (length <= SHORT_TEXT) {
      for (; at < length; at++) {
        const code = text.charCodeAt(at)
        if (code > 127) break
        bytes[size + at] = code
      }
    }
    this.size += at === length ? length : encoder.encodeInto(text, bytes.subarray(size)).written
  }

  piece(piece: Piece): void {
    if (piece.isUsed) {
      piece.bytes ??= encoder.encode(piece.text)
      this.copy(piece.bytes)
    } else {
      piece.isUsed = true
      this.text(piece.text)
    }
  }
}
