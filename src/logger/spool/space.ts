import { DAMAGED, listFiles, listSegments, REJECTED, type Segment, totalBytes } from './folder.ts'
import { path } from './node.ts'

// Rejected and damaged entries wait for a person, and must not crowd out the ones that can be delivered.
const KEPT_SHARE = 1 / 4
// Each process sharing the folder can overshoot the cap by this much before it sees the others' files.
const UNMEASURED_SHARE = 1 / 32

/** How much of its cap a spool folder uses: its size when last measured, plus this logger's changes since. */
export class Space {
  bytes = 0
  readonly #dir: string
  readonly #maxBytes: number
  #keptBytes = 0
  #unmeasuredBytes = 0

  constructor(dir: string, maxBytes: number) {
    this.#dir = dir
    this.#maxBytes = maxBytes
  }

  get needsMeasuring(): boolean {
    return this.#unmeasuredBytes > this.#maxBytes * UNMEASURED_SHARE
  }

  /** Also returns the segments that it found. */
  measure(): Segment[] {
    this.#unmeasuredBytes = 0
    const segments = listSegments(this.#dir)
    this.#keptBytes = totalBytes(
      [REJECTED, DAMAGED].flatMap((name) => listFiles(path().join(this.#dir, name))),
    )
    this.bytes = totalBytes(segments) + this.#keptBytes
    return segments
  }

  fits(bytes: number): boolean {
    return this.bytes + bytes <= this.#maxBytes
  }

  use(bytes: number): void {
    this.bytes += bytes
    this.#unmeasuredBytes += bytes
  }

  free(bytes: number): void {
    this.bytes = Math.max(0, this.bytes - bytes)
  }

  /** Sets room aside for rejected or damaged entries, if they have any left. */
  reserveForKept(bytes: number): boolean {
    if (this.#keptBytes + bytes > this.#maxBytes * KEPT_SHARE) return false
    this.#keptBytes += bytes
    this.use(bytes)
    return true
  }
}
