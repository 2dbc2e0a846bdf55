import type { Clock, Dating } from './clock.ts'
import { type Lines, LineWriter, toLines } from './lines.ts'
import type { Settings } from './options.ts'
import { datingOf } from './spool/datings.ts'
import type { Spool } from './spool/spool.ts'
import type { Stats } from './stats.ts'

export interface Batch {
  /** Grows with each batch, so that a flush knows which ones came before it. */
  readonly number: number
  /** What is left to send, in several parts after a split. Absent while the batch is on disk only. */
  parts?: Lines[]
  /** The spool file that holds a copy. */
  readonly segment?: string
  readonly dating: Dating
  /** Entries not yet settled. Unknown for another process's file until it is read. */
  count?: number
  heldBytes: number
}

// The server takes 5 MB, and the entry that crosses this line is far smaller than the difference.
const MAX_BATCH_BYTES = 4_000_000
// Spooled batches can be read back, so they leave most of the buffer to entries that the disk refused.
const SPOOLED_SHARE_OF_BUFFER = 1 / 8

/** Holds entries, in memory and in the spool, from `log()` until the server has answered for them. */
export class Queue {
  readonly #settings: Settings
  readonly #stats: Stats
  readonly #spool: Spool | undefined
  readonly #clock: Clock
  readonly #filling = new LineWriter()
  readonly #waiting: Batch[] = []
  /** Waiting or being sent, oldest first. */
  readonly #unsettled = new Set<Batch>()
  #isFillingSpooled = false
  #fillingDating: Dating = { shiftMs: 0 }
  #heldBytes = 0
  #nextNumber = 0

  constructor(settings: Settings, stats: Stats, spool: Spool | undefined, clock: Clock) {
    this.#clock = clock
    this.#settings = settings
    this.#stats = stats
    this.#spool = spool
  }

  get bufferBytes(): number {
    return this.#heldBytes + this.#filling.size
  }

  get isFilling(): boolean {
    return this.#filling.count > 0
  }

  get hasWaiting(): boolean {
    return this.#waiting.length > 0
  }

  /** The number of the batch that holds the latest entry. */
  get newest(): number {
    return this.isFilling ? this.#nextNumber : this.#nextNumber - 1
  }

  /** The unsettled batches that are in memory, oldest first. */
  get held(): Batch[] {
    return [...this.#unsettled].filter((batch) => batch.parts)
  }

  isSettledUpTo(number: number): boolean {
    const [oldest] = this.#unsettled
    return (oldest?.number ?? this.#nextNumber) > number
  }

  /** False if there is no room for the entry anywhere. */
  add(line: Uint8Array): boolean {
    // A wrong clock may be put right at any moment, and entries after that must not be shifted.
    if (!this.isFilling || this.#fillingDating.shiftMs) this.#dateBy(this.#clock.dating())
    const isSpooled = this.#spool !== undefined && this.#addToSpool(this.#spool, line)
    if (!isSpooled) {
      if (this.bufferBytes + line.length > this.#settings.maxBufferBytes) return false
      if (this.#spool) this.#stats.counts.unspooled++
    }
    this.#isFillingSpooled = isSpooled
    this.#filling.add(line)
    if (this.#filling.count >= this.#settings.batchSize || this.#filling.size >= MAX_BATCH_BYTES) this.seal()
    return true
  }

  #dateBy(dating: Dating): void {
    if (dating.shiftMs !== this.#fillingDating.shiftMs) this.seal()
    this.#fillingDating = dating
  }

  /** A batch is one spool file exactly, or wholly in memory, so it ends wherever that would stop being true. */
  #addToSpool(spool: Spool, line: Uint8Array): boolean {
    if (this.isFilling && this.#isFillingSpooled) {
      if (spool.append(line, this.#fillingDating)) return true
      this.seal()
    }
    if (!spool.canAppend(line)) return false
    this.seal()
    return spool.append(line, this.#fillingDating)
  }

  /** Ends the batch that is filling. */
  seal(): void {
    if (!this.isFilling) return
    const lines = this.#filling.take()
    const segment = this.#spool?.seal()
    const batch = this.#enqueue(segment, this.#fillingDating, lines.count)
    const mayStay = this.#heldBytes <= this.#settings.maxBufferBytes * SPOOLED_SHARE_OF_BUFFER
    if (segment === undefined || mayStay) this.#hold(batch, lines)
  }

  /** Takes over the spool files that other processes have left. */
  adopt(when: 'starting' | 'running'): void {
    const segments = this.#spool?.claim(when) ?? []
    if (segments.length > 0) this.seal()
    for (const segment of segments) this.#enqueue(segment, datingOf(segment), undefined)
  }

  next(): Batch | undefined {
    return this.#waiting.shift()
  }

  putBack(batch: Batch, position: number): void {
    this.#waiting.splice(position, 0, batch)
  }

  /** The batch's unsent parts, read from its spool file if they are not in memory. */
  async load(batch: Batch): Promise<Lines[]> {
    if (batch.parts || !batch.segment) return batch.parts ?? []
    const records = await this.#spool?.read(batch.segment)
    if (!this.#unsettled.has(batch)) return []
    const { counts } = this.#stats
    const found = records?.length ?? 0
    if (batch.count === undefined) counts.recovered += found
    else if (!records) counts.handedOver += batch.count
    else counts.dropped += batch.count - found
    batch.count = found

    if (!records) this.#forget(batch)
    else if (found > 0) this.#hold(batch, toLines(records))
    return batch.parts ?? []
  }

  settle(batch: Batch): void {
    if (this.#forget(batch) && batch.segment) this.#spool?.remove(batch.segment)
  }

  /** Lets go of everything: spooled entries stay for the next process, and the rest are reported as lost. */
  abandon(): void {
    this.seal()
    let lost = 0
    for (const batch of this.#unsettled) {
      if (batch.segment) this.#stats.counts.handedOver += batch.count ?? 0
      else lost += batch.count ?? 0
      if (batch.segment) this.#spool?.release(batch.segment)
      this.#forget(batch)
    }
    this.#waiting.length = 0
    if (lost === 0) return
    const cause = this.#stats.lastError ?? 'await logger.close() before process.exit(), or set `spoolDir`'
    this.#stats.drop({
      reason: 'closed',
      count: lost,
      message: `stopped with ${lost} undelivered: ${cause}`,
    })
  }

  #enqueue(segment: string | undefined, dating: Dating, count: number | undefined): Batch {
    const batch = { number: this.#nextNumber++, segment, dating, count, heldBytes: 0 }
    this.#waiting.push(batch)
    this.#unsettled.add(batch)
    return batch
  }

  #hold(batch: Batch, lines: Lines): void {
    batch.parts = [lines]
    batch.heldBytes = lines.bytes.length
    this.#heldBytes += batch.heldBytes
  }

  #forget(batch: Batch): boolean {
    const wasUnsettled = this.#unsettled.delete(batch)
    if (wasUnsettled) this.#heldBytes -= batch.heldBytes
    return wasUnsettled
  }
}
