import { FILE_MODE } from './folder.ts'
import { fs } from './node.ts'

/** Appends to one spool file. A record is the operating system's once `append` returns, so it outlives `kill -9`. */
export class SegmentWriter {
  readonly path: string
  bytes = 0
  readonly #fs = fs()
  readonly #descriptor: number

  constructor(path: string) {
    this.path = path
    this.#descriptor = this.#fs.openSync(path, 'ax', FILE_MODE)
  }

  /**
   * False if another process has taken the file, in which case it may not have seen this record.
   *
   * A taker renames a file before reading it. So if the name still stands after the write, any taker will read
   * the record. That makes sharing safe with no lock, and however wrongly a taker judged this process dead.
   */
  append(record: string): boolean {
    const size = Buffer.byteLength(record)
    if (this.#fs.writeSync(this.#descriptor, record) < size) {
      this.#fs.ftruncateSync(this.#descriptor, this.bytes)
      throw new Error('ENOSPC: no space left on device')
    }
    this.bytes += size
    return this.#fs.existsSync(this.path)
  }

  close(): void {
    this.#fs.closeSync(this.#descriptor)
  }
}
