import { isDeepStrictEqual } from 'node:util'
import { parse as parseToml } from 'smol-toml'
import { isBinary } from './files.ts'
import { type Hunk, mergeAsList, mergeLines } from './merge-lines.ts'
import { mergeValues } from './merge-values.ts'

export interface Merged {
  text: string
  /** False when the text has conflict markers. */
  isClean: boolean
  notes?: string[]
}

/** It gives nothing when the versions cannot be made into one file. */
type Merge = (base: string, yours: string, ours: string) => Merged | undefined

const IMPORT = /^import .*['"];?$/

const mergeText: Merge = (base, yours, ours) =>
  mergeLines(base, yours, ours, (hunk: Hunk) => {
    const areImports = [...hunk.base, ...hunk.yours, ...hunk.ours].every((line) => IMPORT.test(line))
    const merged = areImports ? mergeAsList(hunk) : undefined
    return merged && [...new Set(merged)]
  })

/** The owner's lines go last, where they win. */
const mergeList: Merge = (base, yours, ours) => mergeLines(base, yours, ours, mergeAsList)

function parsed(parse: (text: string) => unknown, text: string): unknown {
  try {
    return structuredClone(parse(text))
  } catch {
    return undefined
  }
}

/** Key by key, since npm cannot read a file with markers. Where both changed a value, the owner's stays. */
const mergeJson: Merge = (base, yours, ours) => {
  const [before, your, our] = [base, yours, ours].map((text) => parsed(JSON.parse, text))
  if (!before || !your || !our) return mergeText(base, yours, ours)
  const notes: string[] = []
  const value = mergeValues(before, your, our, (keys, yourValue, ourValue) => {
    // Installing the new package, to run this command, is no choice against the copy of it in vendor/.
    if (keys.at(-1) === 'reviewops') return ourValue
    const [kept, offered] = [yourValue, ourValue].map((each) => JSON.stringify(each) ?? 'nothing')
    notes.push(`${keys.join('.')} stays ${kept}, as you set it. This release has ${offered}`)
    return yourValue
  })
  const indent = /^[ \t]+/m.exec(yours)?.[0] ?? '  '
  return { text: `${JSON.stringify(value, null, indent)}\n`, isClean: true, notes }
}

/** npm rewrites a lock of its own accord, so ours wins. `npm install` then holds it to the owner's package.json. */
const mergeLock: Merge = (base, yours, ours) => {
  const [before, your, our] = [base, yours, ours].map((text) => parsed(JSON.parse, text))
  if (!your) return undefined
  const value = mergeValues(before, your, our, (_keys, yourValue, ourValue) => ourValue ?? yourValue)
  return { text: `${JSON.stringify(value, null, 2)}\n`, isClean: true }
}

/** By lines, to keep the comments; but a line's meaning depends on the table above it, so the values are checked. */
const mergeToml: Merge = (base, yours, ours) => {
  const [before, your, our] = [base, yours, ours].map((text) => parsed(parseToml, text))
  const wanted = mergeValues(before, your, our, () => Symbol('no file parses to this'))
  for (const yoursFirst of [false, true]) {
    const merged = mergeLines(base, yours, ours, (hunk) => mergeAsList(hunk, yoursFirst))
    if (isDeepStrictEqual(parsed(parseToml, merged.text), wanted)) return merged
  }
  const plain = mergeText(base, yours, ours)
  return plain?.isClean ? undefined : plain
}

const MERGES: [RegExp, Merge][] = [
  [/(^|\/)package-lock\.json$/, mergeLock],
  [/(^|\/)(package|deno|released-migrations)\.json$/, mergeJson],
  [/\.toml$/, mergeToml],
  [/(^|\/)\.(gitignore|npmrc|env\.local)$/, mergeList],
]

/** Merges the owner's changes to a file with ours. All three texts have Unix line ends. */
export function mergeFile(path: string, base: string, yours: string, ours: string): Merged | undefined {
  if (base === ours || yours === ours) return { text: yours, isClean: true }
  if ([base, yours, ours].some(isBinary)) return undefined
  const merge = MERGES.find(([pattern]) => pattern.test(path))?.[1] ?? mergeText
  return merge(base, yours, ours)
}
