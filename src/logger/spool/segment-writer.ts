import { ByteWriter } from '../byte-writer.ts'
import { FILE_MODE } from './folder.ts'
import { fs } from './node.ts'
import { writeRecord } from './records.ts'

/** How long a writer relies on having seen its file's name. Looking costs as much as writing. */
const NAME_HOLDS_MS = 0.05

const record = new ByteWriter()

/** For a taker, between renaming a file and reading it. It is too short for a timer, and counted in case the clock is a mock. */
export function awaitLastRecords(): void {
  const until = performance.now() + 2 * NAME_HOLDS_MS
  for (let looks = 0; looks < 100_000 && performance.now() < until; ) looks++
}

/** Appends to one spool file. A record is the operating system's once `append` returns, so it outlives `kill -9`. */
export class SegmentWriter {
  readonly path: string
  bytes = 0
  readonly #fs = fs()
  readonly #descriptor: number
  #nameSeenAt = -Infinity

  constructor(path: string) {
    this.path = path
    this.#descriptor = this.#fs.openSync(path, 'ax', FILE_MODE)
  }

  /**
   * False if another process has taken the file, in which case it may not have seen this record.
   *
   * A taker renames a file, waits `NAME_HOLDS_MS` and reads it. So if the name stood that shortly before the write
   * ended, any taker will read the record. That makes sharing safe with no lock, and however wrongly a taker judged this process dead.
   */
  append(line: Uint8Array): boolean {
    record.size = 0
    writeRecord(record, line)
    const { bytes, size } = record
    if (this.#fs.writeSync(this.#descriptor, bytes, 0, size) < size) {
      this.#fs.ftruncateSync(this.#descriptor, this.bytes)
      throw new Error('ENOSPC: no space left on device')
    }
    this.bytes += size
    const now = performance.now()
    if (now > this.#nameSeenAt && now - this.#nameSeenAt < NAME_HOLDS_MS) return true
    if (!this.#fs.existsSync(this.path)) return false
    this.#nameSeenAt = now
    return true
  }

  close(): void {
    this.#fs.closeSync(this.#descriptor)
  }
}
