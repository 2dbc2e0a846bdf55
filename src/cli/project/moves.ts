import { posix } from 'node:path'
import { type Files, isBinary } from './files.ts'
import { MIGRATIONS } from './migration-names.ts'

/** New paths by old ones. */
export type Moves = Map<string, string>

const MIN_LIKENESS = 0.45
const SAME_NAME_BONUS = 0.2
const RELATIVE_IMPORT = /(\b(?:from|import)\s*\(?\s*['"])(\.\.?\/[^'"\n]+)/g

interface Candidate {
  path: string
  lines: Set<string>
  size: number
}

function candidates(files: Files, others: Files): Candidate[] {
  return [...files]
    .filter(([path]) => !others.has(path) && posix.dirname(path) !== MIGRATIONS)
    .map(([path, content]) => {
      // A move changes where a file imports from, which so says nothing of what the file is.
      const text = content.replace(RELATIVE_IMPORT, '$1')
      const lines = new Set(text.split('\n').map((line) => line.trim()))
      return { path, lines, size: [...lines].join('').length }
    })
}

/** The share of their text that is in lines which both have, and more for a like name. */
function likeness(a: Candidate, b: Candidate): number {
  if (posix.extname(a.path) !== posix.extname(b.path)) return 0
  let shared = 0
  for (const line of a.lines) if (b.lines.has(line)) shared += line.length
  const isSameName = posix.basename(a.path) === posix.basename(b.path)
  // Tells apart files that are alike in all but their folder.
  const sameWords = a.path.split(/\W/).filter((word) => b.path.includes(word)).length
  return (2 * shared) / (a.size + b.size || 1) + (isSameName ? SAME_NAME_BONUS : 0) + sameWords / 1000
}

/** Pairs the files that only `before` has with those that only `after` has, the most alike first, as git does. */
export function detectMoves(before: Files, after: Files): Moves {
  const added = candidates(after, before)
  const pairs = candidates(before, after)
    .flatMap((from) => added.map((to) => ({ from: from.path, to: to.path, score: likeness(from, to) })))
    .filter(({ score }) => score >= MIN_LIKENESS)
    .sort((a, b) => b.score - a.score)
  const moves: Moves = new Map()
  const taken = new Set<string>()
  for (const { from, to } of pairs) {
    if (moves.has(from) || taken.has(to)) continue
    moves.set(from, to)
    taken.add(to)
  }
  return moves
}

export function relativeImports(text: string, path: string): string[] {
  return [...text.matchAll(RELATIVE_IMPORT)].map(([, , name = '']) => posix.join(posix.dirname(path), name))
}

/** The text of the file at `path`, with its relative imports as they must be once the files have moved. */
export function followMoves(text: string, path: string, moves: Moves): string {
  if (!/\.[cm]?[jt]sx?$/.test(path) || isBinary(text)) return text
  return text.replace(RELATIVE_IMPORT, (whole, start: string, name: string) => {
    const target = posix.join(posix.dirname(path), name)
    if (!moves.has(path) && !moves.has(target)) return whole
    const relative = posix.relative(posix.dirname(moves.get(path) ?? path), moves.get(target) ?? target)
    return `${start}${relative.startsWith('../') ? '' : './'}${relative}`
  })
}
