import { diff3Merge } from 'node-diff3'

export const CONFLICT_START = '<<<<<<< yours'

/** Lines that both sides changed. */
export interface Hunk {
  base: string[]
  yours: string[]
  ours: string[]
}

/** `lines`, less one of each of `others`. */
function without(lines: string[], others: string[]): string[] {
  const left = [...others]
  return lines.filter((line) => {
    const at = left.indexOf(line)
    if (at >= 0) left.splice(at, 1)
    return at < 0
  })
}

/** Merges lines that each stand alone, as settings and imports do, unless both sides changed the same one. */
export function mergeAsList({ base, yours, ours }: Hunk, yoursFirst = false): string[] | undefined {
  const removed = without(base, yours)
  if (without(removed, ours).length > 0) return undefined
  const isOneForOne = yours.length === base.length && ours.length === base.length
  if (isOneForOne && base.every((line, i) => line === yours[i] || line === ours[i])) {
    return base.map((line, i) => (line === yours[i] ? ours[i] : yours[i]) ?? line)
  }
  const [kept, added] = [without(ours, removed), without(yours, base)]
  return yoursFirst ? [...added, ...kept] : [...kept, ...added]
}

/** A three-way merge by lines. What `resolve` cannot settle gets git's markers. */
export function mergeLines(
  base: string,
  yours: string,
  ours: string,
  resolve: (hunk: Hunk) => string[] | undefined,
): { text: string; isClean: boolean } {
  let isClean = true
  const regions = diff3Merge(yours.split('\n'), base.split('\n'), ours.split('\n'))
  const lines = regions.flatMap(({ ok = [], conflict }) => {
    if (!conflict) return ok
    const { a, o, b } = conflict
    // Lines added at the file's end touch a last line that we changed only by chance.
    const isAppended = o.length > 0 && base.endsWith('\n') && yours.startsWith(base)
    const resolved = isAppended ? [...b, ...a.slice(o.length)] : resolve({ base: o, yours: a, ours: b })
    if (resolved) return resolved
    isClean = false
    return [CONFLICT_START, ...a, '||||||| before', ...o, '=======', ...b, '>>>>>>> reviewops']
  })
  return { text: lines.join('\n'), isClean }
}
