import { existsSync, readdirSync } from 'node:fs'
import { join, posix } from 'node:path'
import { comparable, type Files, isBinary, mapFiles, readProjectFile } from './files.ts'
import { BESIDE, type Writes } from './journal.ts'
import { mergeFile } from './merge.ts'
import { CONFLICT_START } from './merge-lines.ts'
import { MIGRATIONS } from './migration-names.ts'
import { detectMoves, followMoves, type Moves, relativeImports } from './moves.ts'

/** What becomes of one file. `skipped` is a change to something that the owner deleted. */
export interface Change {
  action: 'added' | 'replaced' | 'moved' | 'removed' | 'merged' | 'relinked' | 'skipped' | 'conflict'
  path: string
  from?: string
  note?: string
}

const MARKED = `settle the lines after "${CONFLICT_START}"`
const besideNote = (path: string): string => `merge ${posix.basename(path)}${BESIDE} into it, and delete that`

/** Works out, without writing, how to take a folder from the files `base` to `next` and keep its owner's edits. */
export class UpgradePlan {
  readonly changes: Change[] = []
  readonly writes: Writes = new Map()
  readonly #folder: string
  readonly #base: Files
  readonly #next: Files
  readonly #moves: Moves

  constructor(folder: string, base: Files, next: Files) {
    this.#folder = folder
    this.#base = base
    this.#next = next
    this.#moves = detectMoves(base, mapFiles(next, comparable))
    const movedTo = new Set(this.#moves.values())
    for (const [path, given] of base) this.#planGiven(path, given)
    for (const [path, ours] of next) if (!base.has(path) && !movedTo.has(path)) this.#planNew(path, ours)
    for (const path of this.#sourcesUnder('.')) if (!base.has(path) && !next.has(path)) this.#planOwn(path)
    for (const path of next.keys()) this.#recallConflict(path)
  }

  #read(path: string): string | undefined {
    return readProjectFile(this.#folder, path)
  }

  #planGiven(from: string, given: string): void {
    const path = this.#moves.get(from) ?? from
    const where = path === from ? { path } : { path, from }
    const [yours, ours] = [this.#read(from), this.#next.get(path)]
    if (yours === undefined) {
      if (ours !== undefined && comparable(ours) !== given) this.changes.push({ action: 'skipped', ...where })
    } else if (ours === undefined) {
      this.#planRemoved(path, comparable(yours) === given)
    } else if (comparable(yours) === given || comparable(yours) === comparable(ours)) {
      this.#place({ action: where.from ? 'moved' : 'replaced', ...where }, ours, yours)
    } else if (isBinary(yours)) {
      if (comparable(ours) === given) this.#place({ action: 'moved', ...where }, yours, yours)
      else this.#placeBeside(where, ours, yours)
    } else {
      const [before, edited] = [given, comparable(yours)].map((text) => followMoves(text, from, this.#moves))
      const merged = mergeFile(path, before ?? '', edited ?? '', comparable(ours))
      const note = merged?.isClean ? merged.notes?.join('; ') || undefined : MARKED
      if (!merged) this.#placeBeside(where, ours, yours)
      else this.#place({ action: merged.isClean ? 'merged' : 'conflict', ...where, note }, merged.text, yours)
    }
  }

  #planRemoved(path: string, isUntouched: boolean): void {
    const note = 'you edited it, and this release no longer uses it: carry your edit over, and delete it'
    if (isUntouched) this.writes.set(path, null)
    this.changes.push(isUntouched ? { action: 'removed', path } : { action: 'conflict', path, note })
  }

  #planNew(path: string, ours: string): void {
    if (this.#isInDeletedFolder(path)) this.changes.push({ action: 'skipped', path })
    else this.#place({ action: 'added', path }, ours)
  }

  /** The owner's own code keeps finding what it imports of ours. */
  #planOwn(path: string): void {
    const text = this.#read(path) ?? ''
    const lost = relativeImports(text, path).filter((target) => this.#isRemovedForGood(target))
    const relinked = followMoves(text, path, this.#moves)
    if (relinked !== text) this.writes.set(path, relinked)
    const note = `it imports ${lost.join(' and ')}, which this release removes`
    if (lost.length > 0) this.changes.push({ action: 'conflict', path, note })
    else if (relinked !== text) this.changes.push({ action: 'relinked', path })
  }

  /** A conflict of an earlier run is one until it is settled. */
  #recallConflict(path: string): void {
    if (this.writes.has(path + BESIDE)) return
    if (existsSync(join(this.#folder, path + BESIDE))) {
      this.changes.push({ action: 'conflict', path, note: besideNote(path) })
    } else if (
      comparable(this.#read(path) ?? '')
        .split('\n')
        .includes(CONFLICT_START)
    ) {
      this.changes.push({ action: 'conflict', path, note: MARKED })
    }
  }

  /** Puts `content` at the change's path in place of `yours`, and with its line ends. */
  #place(change: Change, content: string, yours?: string): void {
    const { path, from } = change
    const there = this.#read(path)
    const isSame = there !== undefined && comparable(there) === comparable(content)
    if (isSame && !from) {
      if (change.note) this.changes.push(change)
      return
    }
    const isCrlf = yours?.includes('\r\n') && !isBinary(content)
    const text = isCrlf ? content.replace(/\r?\n/g, '\r\n') : content
    const isOwners = there !== undefined && !isSame && !this.#base.has(path)
    if (from) this.writes.set(from, null)
    this.writes.set(isOwners ? path + BESIDE : path, text)
    this.changes.push(isOwners ? { ...change, action: 'conflict', note: besideNote(path) } : change)
  }

  #placeBeside(where: Pick<Change, 'path' | 'from'>, ours: string, yours: string): void {
    const isFree = where.from && this.#read(where.path) === undefined
    if (where.from && isFree) this.writes.set(where.path, yours).set(where.from, null)
    this.writes.set(where.path + BESIDE, ours)
    this.changes.push({ action: 'conflict', ...where, note: besideNote(where.path) })
  }

  #isRemovedForGood(path: string): boolean {
    return this.writes.get(path) === null && !this.#moves.has(path)
  }

  /** Whether the owner deleted all of the nearest folder that they were given. */
  #isInDeletedFolder(path: string): boolean {
    // A migration and the package are needed whatever became of the earlier ones.
    if (path.startsWith(`${MIGRATIONS}/`) || path.startsWith('vendor/')) return false
    for (let parent = posix.dirname(path); parent !== '.'; parent = posix.dirname(parent)) {
      const given = [...this.#base.keys()].filter((each) => each.startsWith(`${parent}/`))
      if (given.length > 0) return !given.some((each) => existsSync(join(this.#folder, each)))
    }
    return false
  }

  #sourcesUnder(path: string): string[] {
    return readdirSync(join(this.#folder, path), { withFileTypes: true }).flatMap((entry) => {
      const inner = posix.join(path, entry.name)
      if (/^(\..*|node_modules|dist)$/.test(entry.name)) return []
      if (entry.isFile()) return /\.[cm]?[jt]sx?$/.test(entry.name) ? [inner] : []
      // A project inside this one has an upgrade of its own.
      const isOwnFolder = entry.isDirectory() && !existsSync(join(this.#folder, inner, MIGRATIONS))
      return isOwnFolder ? this.#sourcesUnder(inner) : []
    })
  }
}
