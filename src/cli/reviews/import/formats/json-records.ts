import { type ColumnMap, describesReview, normalizeName } from '../columns.ts'
import { isObject, type Json, type JsonObject, startLine } from './json-parser.ts'
import type { FileRecord } from './records.ts'

const LIST_KEYS = new Set(
  'reviews reviewsdata reviewlist items data results records rows entry edges places locations shops'.split(
    ' ',
  ),
)
const MAX_DEPTH = 6

type Values = Map<string, string>

function isListKey(key: string): boolean {
  return LIST_KEYS.has(normalizeName(key))
}

/** An object's own values under dotted names, such as `author.name`, and the lists found on the way. */
function flatten(object: JsonObject): { values: Values; lists: [key: string, items: Json[]][] } {
  const values: Values = new Map()
  const lists: [string, Json[]][] = []
  const visit = (inner: JsonObject, prefix: string, depth: number): void => {
    for (const [key, value] of Object.entries(inner)) {
      if (Array.isArray(value)) lists.push([key, value])
      else if (!isObject(value)) values.set(prefix + key, String(value ?? ''))
      else if (depth < MAX_DEPTH) visit(value, `${prefix}${key}.`, depth + 1)
    }
  }
  visit(object, '', 0)
  return { values, lists }
}

/** Whether a list holds reviews, or shops that hold them, and not, say, the `items` that one reviewer ordered. */
export function isReviewList(key: string, firstItem: Json, map: ColumnMap): boolean {
  if (!isListKey(key) || !isObject(firstItem)) return false
  const { values, lists } = flatten(firstItem)
  return describesReview([...values.keys()], map) || lists.some(([inner]) => isListKey(inner))
}

/** What the reviews inside an object inherit from it. */
export function inheritance(object: JsonObject): Values {
  return new Map([...flatten(object).values].map(([name, value]) => [`parent.${name}`, value]))
}

/** The reviews in a JSON value: the value itself, or those that it lists, as a shop lists its reviews. */
export function* jsonRecords(
  value: Json,
  line: number,
  inherited: Values,
  map: ColumnMap,
): Generator<FileRecord> {
  if (Array.isArray(value)) {
    for (const item of value) yield* jsonRecords(item, line, inherited, map)
    return
  }
  if (!isObject(value)) {
    yield { line, problem: 'is not a JSON object' }
    return
  }
  const { values, lists } = flatten(value)
  const holdsReviews = ([first]: Json[]): boolean =>
    isObject(first) && describesReview([...flatten(first).values.keys()], map)
  const isReview = lists.length === 0 || describesReview([...values.keys()], map)
  const reviewLists = lists.filter(([key, items]) =>
    isReview ? isListKey(key) && holdsReviews(items) : isListKey(key) || holdsReviews(items),
  )
  if (reviewLists.length === 0) {
    yield { line: startLine(value), values: new Map([...values, ...inherited]) }
    return
  }
  const context = new Map([...inherited, ...inheritance(value)])
  for (const [, items] of reviewLists) yield* jsonRecords(items, startLine(value), context, map)
}
