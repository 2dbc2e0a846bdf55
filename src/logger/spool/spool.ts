import type { Dating } from '../clock.ts'
import { describeError } from '../errors/describe-error.ts'
import type { Settings } from '../options.ts'
import { loggerError, type Stats } from '../stats.ts'
import { datingSuffix, ShiftFiles } from './datings.ts'
import {
  DAMAGED,
  FILE_MODE,
  makeFolder,
  REJECTED,
  type Segment,
  SPOOL_VERSION,
  segmentPath,
  withOwner,
} from './folder.ts'
import { fs, hasFileSystem, isMissing, path } from './node.ts'
import { NOBODY, newOwner, ownerState } from './owner.ts'
import { parseRecords, RECORD_OVERHEAD } from './records.ts'
import { type RejectedEntry, toRejectedLine } from './rejected.ts'
import { awaitLastRecords, SegmentWriter } from './segment-writer.ts'
import { Space } from './space.ts'

// A file whose owner cannot be checked, as in another container, is taken once it has lain this long.
const STALE_MS = 60_000
const PAUSE_AFTER_FAILURE_MS = 1000

/** One logger's view of a spool folder. No method throws: a failing disk is reported, and logging goes on in memory. */
export class Spool {
  readonly shifts: ShiftFiles
  readonly #dir: string
  readonly #space: Space
  readonly #stats: Stats
  readonly #owner = newOwner()
  readonly #unreadable = new Set<string>()
  #writer: SegmentWriter | undefined
  #filesMade = 0
  #pausedUntil = 0

  constructor(dir: string, maxBytes: number, stats: Stats) {
    this.#dir = path().resolve(dir)
    this.shifts = new ShiftFiles(this.#dir)
    this.#space = new Space(this.#dir, maxBytes)
    this.#stats = stats
    try {
      makeFolder(this.#dir)
    } catch (error) {
      this.#report('create', error)
    }
  }

  get bytes(): number {
    return this.#space.bytes
  }

  canAppend(line: Uint8Array): boolean {
    if (this.#pausedUntil > 0 && performance.now() < this.#pausedUntil) return false
    this.#pausedUntil = 0
    if (this.#space.needsMeasuring) this.#measure()
    if (this.#space.fits(line.length + RECORD_OVERHEAD)) return true
    this.#pausedUntil = performance.now() + PAUSE_AFTER_FAILURE_MS
    const message = `the spool ${this.#dir} is full, so new entries are held in memory only. See \`maxSpoolBytes\``
    this.#stats.error(loggerError('spool_full', message))
    return false
  }

  /** False if the entry is not safely in the current file, which must then be sealed. */
  append(line: Uint8Array, dating: Dating): boolean {
    if (!this.canAppend(line)) return false
    try {
      this.#writer ??= this.#newSegment(dating)
      const before = this.#writer.bytes
      const isSafe = this.#writer.append(line)
      this.#space.use(this.#writer.bytes - before)
      if (!isSafe && before === 0) this.seal()
      return isSafe
    } catch (error) {
      const empty = this.#writer?.bytes === 0 && this.seal()
      if (empty) this.remove(empty)
      this.#pausedUntil = performance.now() + PAUSE_AFTER_FAILURE_MS
      this.#report('write to', error)
      return false
    }
  }

  /** Ends the current file, and returns its path. */
  seal(): string | undefined {
    const writer = this.#writer
    this.#writer = undefined
    this.#attempt('close a file in', () => writer?.close())
    return writer?.path
  }

  /** Takes the files that no running logger is known to look after. Taking a live one costs a resend at most. */
  claim(when: 'starting' | 'running'): string[] {
    const segments = this.#measure()
    if (when === 'starting') this.#attempt('tidy', () => this.shifts.prune(segments))
    return segments.flatMap((segment) => {
      if (!this.#isAbandoned(segment, when) || !this.#isReadable(segment)) return []
      const claimed = withOwner(segment.path, this.#owner)
      const isMine = this.#attempt('take a file in', () => {
        fs().renameSync(segment.path, claimed)
        return true
      })
      if (!isMine) return []
      awaitLastRecords()
      this.#attempt('take a file in', () => fs().utimesSync(claimed, new Date(), new Date()))
      return [claimed]
    })
  }

  /** The whole entries in a file, or nothing if it was taken or cannot be read now. */
  async read(segment: string): Promise<string[] | undefined> {
    try {
      const { whole, damaged } = parseRecords(await fs().promises.readFile(segment, 'utf8'))
      if (damaged.length > 0) this.#setAside(segment, damaged)
      return whole
    } catch (error) {
      this.#report('read a file that was taken, removed or made unreadable in', error)
      this.release(segment)
      return undefined
    }
  }

  remove(segment: string): void {
    this.#attempt('remove a file from', () => {
      const { size } = fs().statSync(segment)
      fs().unlinkSync(segment)
      this.#space.free(size)
      this.#pausedUntil = 0
    })
  }

  release(segment: string): void {
    this.#attempt('release a file in', () => fs().renameSync(segment, withOwner(segment, NOBODY)))
  }

  keepRejected(entries: RejectedEntry[]): void {
    // A file an hour: few files, and one that a person is editing is soon left alone.
    const hour = new Date().toISOString().slice(0, 13)
    this.#keep(REJECTED, `${hour}.${this.#owner.slice(-8)}.ndjson`, entries.map(toRejectedLine).join(''))
  }

  #setAside(segment: string, records: string[]): void {
    const name = `${path().basename(segment).split('.')[0]}.txt`
    const where = this.#keep(DAMAGED, name, `${records.join('\n')}\n`) ? `; see ${DAMAGED}/${name}` : ''
    const message = `skipped ${records.length} torn or corrupt in the spool ${this.#dir}${where}`
    this.#stats.drop({ reason: 'damaged', count: records.length, message })
  }

  #keep(folder: string, name: string, text: string): boolean {
    const dir = path().join(this.#dir, folder)
    if (!this.#space.reserveForKept(Buffer.byteLength(text))) {
      this.#stats.error(
        loggerError('spool_full', `${dir} is full, so no more are kept. Resend or delete its files`),
      )
      return false
    }
    const isKept = this.#attempt('write to', () => {
      makeFolder(dir)
      const file = path().join(dir, name)
      // As with a segment: if `resend` took the file meanwhile, it may have missed this text.
      do fs().appendFileSync(file, text, { mode: FILE_MODE })
      while (!fs().existsSync(file))
      return true
    })
    return isKept ?? false
  }

  #newSegment(dating: Dating): SegmentWriter {
    makeFolder(this.#dir)
    const id = `${Date.now()}-${this.#owner.slice(-8)}-${String(this.#filesMade++).padStart(6, '0')}`
    return new SegmentWriter(segmentPath(this.#dir, id + datingSuffix(dating), this.#owner))
  }

  #isAbandoned({ owner, modifiedAt }: Segment, when: 'starting' | 'running'): boolean {
    if (owner === this.#owner) return false
    const state = ownerState(owner)
    return (
      state === 'gone' || (state === 'unknown' && (when === 'starting' || Date.now() - modifiedAt > STALE_MS))
    )
  }

  #isReadable({ version, path: file }: Segment): boolean {
    if (version === SPOOL_VERSION) return true
    if (!this.#unreadable.has(file)) {
      this.#unreadable.add(file)
      this.#stats.error(
        loggerError('spool_failed', `${file} is of spool version ${version}; left for a newer logger`),
      )
    }
    return false
  }

  #measure(): Segment[] {
    return this.#attempt('list', () => this.#space.measure()) ?? []
  }

  /** A missing file is no failure: another process got to it first. */
  #attempt<T>(action: string, work: () => T): T | undefined {
    try {
      return work()
    } catch (error) {
      if (!isMissing(error)) this.#report(action, error)
      return undefined
    }
  }

  #report(action: string, error: unknown): void {
    this.#stats.error(
      loggerError('spool_failed', `cannot ${action} the spool ${this.#dir}: ${describeError(error)}`),
    )
  }
}

export function openSpool({ spoolDir, maxSpoolBytes }: Settings, stats: Stats): Spool | undefined {
  if (!spoolDir) return undefined
  if (hasFileSystem()) return new Spool(spoolDir, maxSpoolBytes, stats)
  stats.error(
    loggerError('spool_failed', '`spoolDir` needs Node 20.16 or later; entries are held in memory only'),
  )
  return undefined
}
