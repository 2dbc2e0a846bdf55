import type { Dating, SharedShifts } from '../clock.ts'
import { CLOCKS, FILE_MODE, listFiles, makeFolder, type Segment } from './folder.ts'
import { fs, path } from './node.ts'

const KEPT_MS = 24 * 3600_000

/** The end of a segment's id. There is none for times that stand as they are. */
export function datingSuffix(dating: Dating): string {
  if ('name' in dating) return `_open_${dating.name}_${dating.boot}_${dating.bootedAt}`
  return dating.shiftMs === 0 ? '' : `_shift_${dating.shiftMs}`
}

export function datingOf(segment: string): Dating {
  const file = path().basename(segment)
  const [, name, boot, bootedAt] = /_open_([a-z\d]+)_([a-z\d]+)_(-?\d{1,15})\./.exec(file) ?? []
  if (name && boot) return { name, boot, bootedAt: Number(bootedAt) }
  return { shiftMs: Number(/_shift_(-?\d{1,14})\./.exec(file)?.[1] ?? 0) }
}

/** A file for each shift that was decided after its entries were spooled. A failing disk is reported by the spool. */
export class ShiftFiles implements SharedShifts {
  readonly #dir: string

  constructor(spoolDir: string) {
    this.#dir = path().join(spoolDir, CLOCKS)
  }

  read(name: string): number | undefined {
    try {
      const text = fs().readFileSync(path().join(this.#dir, name), 'latin1')
      return /^-?\d{1,14}\n$/.test(text) ? Number(text) : undefined
    } catch {
      return undefined
    }
  }

  write(name: string, shiftMs: number): number {
    try {
      makeFolder(this.#dir)
      fs().writeFileSync(path().join(this.#dir, name), `${shiftMs}\n`, { flag: 'wx', mode: FILE_MODE })
      return shiftMs
    } catch {
      return this.read(name) ?? shiftMs
    }
  }

  /** One with no segment left is kept a while, since a running logger may still hold those entries in memory. */
  prune(segments: Segment[]): void {
    for (const file of listFiles(this.#dir)) {
      const isNeeded = segments.some((segment) => segment.path.includes(`_${path().basename(file.path)}_`))
      if (!isNeeded && Date.now() - file.modifiedAt > KEPT_MS) fs().rmSync(file.path, { force: true })
    }
  }
}
