import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmdirSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs'
import { dirname, join, posix } from 'node:path'
import { digest, pack, readProjectFile, unpack } from './files.ts'

export const JOURNAL_FILE = 'supabase/.reviewops-journal'
/** Ends the name of a version of ours that lies beside the owner's file, which it could not be merged into. */
export const BESIDE = '.reviewops-new'

/** New contents by path. Null removes the file. */
export type Writes = Map<string, string | null>

interface Step {
  path: string
  content: string | null
  /** The digest of what the path held when the step was planned. */
  found?: string
}

function digestAt(folder: string, path: string): string | undefined {
  const content = readProjectFile(folder, path)
  return content === undefined ? undefined : digest(content)
}

function writeWhole(path: string, content: string): void {
  const isThere = existsSync(path)
  const target = isThere ? realpathSync(path) : path
  const newMode = content.startsWith('#!') ? 0o755 : 0o644
  const partial = `${target}.reviewops-partial`
  mkdirSync(dirname(target), { recursive: true })
  writeFileSync(partial, content, { encoding: 'latin1', mode: isThere ? statSync(target).mode : newMode })
  renameSync(partial, target)
}

function remove(folder: string, path: string): void {
  rmSync(join(folder, path))
  for (let parent = posix.dirname(path); parent !== '.'; parent = posix.dirname(parent)) {
    if (readdirSync(join(folder, parent)).length > 0) return
    rmdirSync(join(folder, parent))
  }
}

export function isUnfinished(folder: string): boolean {
  return existsSync(join(folder, JOURNAL_FILE))
}

/** Takes the journal's remaining steps. Gives the files that were edited meanwhile, which it leaves as they are. */
export function finishWrites(folder: string): string[] {
  if (!isUnfinished(folder)) return []
  const edited: string[] = []
  for (const { path, content, found } of unpack<Step[]>(readFileSync(join(folder, JOURNAL_FILE)))) {
    const now = digestAt(folder, path)
    if (now === (content === null ? undefined : digest(content))) continue
    const isEdited = now !== found && now !== undefined
    if (isEdited) edited.push(path)
    if (content !== null) writeWhole(join(folder, isEdited ? path + BESIDE : path), content)
    else if (!isEdited) remove(folder, path)
  }
  rmSync(join(folder, JOURNAL_FILE))
  return edited
}

/** Writes every step down before taking the first, so that `finishWrites` can complete an interrupted run. */
export function applyWrites(folder: string, writes: Writes): void {
  if (writes.size === 0) return
  const steps = [...writes]
    .map(([path, content]): Step => ({ path, content, found: digestAt(folder, path) }))
    // A file that moves is at its new place before it leaves the old one.
    .sort((a, b) => Number(a.content === null) - Number(b.content === null))
  writeWhole(join(folder, JOURNAL_FILE), pack(steps).toString('latin1'))
  finishWrites(folder)
}
