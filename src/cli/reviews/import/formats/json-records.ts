import { type ColumnMap, describesReview, matchColumns } from '../columns.ts'
import { normalizeName } from '../normalize-name.ts'
import { joinPieces } from '../values/cell.ts'
import { isObject, type Json, type JsonObject, startLine } from './json-parser.ts'
import type { FileRecord } from './records.ts'

const LIST_KEYS = new Set(
  'reviews reviewsdata reviewlist items data results records rows entry edges places locations shops features'.split(
    ' ',
  ),
)
const MAX_DEPTH = 6
/** A list's first review may lack its date. */
const ITEMS_TRIED = 5

type Values = Map<string, string>

/** What the reviews of a list get from the document around it. */
export interface Surroundings {
  inherited: Values
  /** JSON:API's `included` resources, by type and id. App Store Connect keeps replies there. */
  included: Map<string, JsonObject>
}

export const NO_SURROUNDINGS: Surroundings = { inherited: new Map(), included: new Map() }

interface List {
  /** The keys that lead to it. */
  path: string[]
  items: Json[]
}

function isListKey(key: string | undefined): boolean {
  return LIST_KEYS.has(normalizeName(key ?? ''))
}

/** Google Play's `comments`: each item wraps one object, under a key that says what it is. */
function isWrapper(item: Json): boolean {
  return isObject(item) && Object.keys(item).length === 1 && isObject(Object.values(item)[0])
}

/** An object's own values under dotted names, such as `author.name`, and the lists found on the way. */
function flatten(object: JsonObject): { values: Values; listed: Set<string>; lists: List[] } {
  const values: Values = new Map()
  const listed = new Set<string>()
  const lists: List[] = []
  const visit = (inner: JsonObject, outerPath: string[], inList: boolean): void => {
    const prefix = outerPath.map((key) => `${key}.`).join('')
    for (const [key, value] of Object.entries(inner)) {
      const set = (text: string, isListed: boolean): void => {
        values.set(prefix + key, text)
        if (isListed) listed.add(prefix + key)
      }
      if (isObject(value)) {
        if (outerPath.length < MAX_DEPTH) visit(value, [...outerPath, key], inList)
      } else if (!Array.isArray(value)) {
        set(String(value ?? ''), inList)
      } else if (value.length > 0 && value.every((item) => typeof item === 'string' || item === null)) {
        set(joinPieces(value.map((item) => String(item ?? ''))), true)
      } else if (!inList) {
        const path = [...outerPath, key]
        lists.push({ path, items: value })
        if (isListKey(key)) continue
        const parts = /^(replies|responses)$/i.test(key)
          ? value.slice(0, 1)
          : value.length <= 2
            ? value.filter(isWrapper)
            : []
        for (const part of parts) if (isObject(part)) visit(part, path, true)
      }
    }
  }
  visit(object, [], false)
  return { values, listed, lists }
}

/** Whether a list holds reviews, or shops that hold them, and not, say, the `items` that one reviewer ordered. */
export function isReviewList(key: string, firstItem: Json, map: ColumnMap): boolean {
  if (!isListKey(key) || !isObject(firstItem)) return false
  const { values, lists } = flatten(firstItem)
  return describesReview([...values.keys()], map) || lists.some(({ path }) => isListKey(path.at(-1)))
}

/**
 * For each list in `holder`, by its path, what its reviews inherit: the holder's values as `parent.NAME`, and
 * those of the objects on the way down as `group.NAME`, for a document with a key for each shop.
 */
export function surroundingsIn(holder: JsonObject, outer: Surroundings): (path: string[]) => Surroundings {
  const { values, lists } = flatten(holder)
  const shared = new Map(outer.inherited)
  for (const [name, value] of values) shared.set(`parent.${name}`, value)
  const included = new Map(outer.included)
  for (const resource of Array.isArray(holder.included) ? holder.included : []) {
    if (isObject(resource)) included.set(`${resource.type} ${resource.id}`, resource)
  }
  const groups = new Set(lists.filter(({ path }) => path.length > 1).map(({ path }) => path[0]))
  if (groups.size > 1) {
    // One shop's keys mean nothing to another's reviews, and there may be thousands.
    for (const name of values.keys()) if (groups.has(name.split('.')[0])) shared.delete(`parent.${name}`)
  }

  return (path) => {
    const inherited = new Map(shared)
    const key = path.find((each) => !isListKey(each))
    if (key) inherited.set('group.key', key)
    let group: Json | undefined = holder
    for (const step of path.slice(0, -1)) {
      group = isObject(group) ? group[step] : undefined
      if (!isObject(group)) break
      for (const [name, value] of flatten(group).values) inherited.set(`group.${name}`, value)
    }
    return { inherited, included }
  }
}

function addIncluded(values: Values, included: Surroundings['included']): void {
  for (const [name, id] of [...values]) {
    const relation = /^relationships\.(\w+)\.data\.id$/.exec(name)?.[1]
    const resource = relation && included.get(`${values.get(`relationships.${relation}.data.type`)} ${id}`)
    if (!resource) continue
    for (const [inner, value] of flatten(resource).values) values.set(`${relation}.${inner}`, value)
  }
}

/** The reviews of a document's lists that were not streamed, though others under the same key were. */
export function* unstreamedRecords(
  document: JsonObject,
  streamed: string[][],
  map: ColumnMap,
): Generator<FileRecord> {
  const keys = new Set(streamed.map((path) => path.at(-1)))
  const surroundingsOf = surroundingsIn(document, NO_SURROUNDINGS)
  for (const { path, items } of flatten(document).lists) {
    if (items.length === 0 || !keys.has(path.at(-1))) continue
    yield* jsonRecords(items, startLine(document), surroundingsOf(path), map)
  }
}

/** The reviews in a JSON value: the value itself, or those that it lists, as a shop lists its reviews. */
export function* jsonRecords(
  value: Json,
  line: number,
  around: Surroundings,
  map: ColumnMap,
  isDocument = false,
): Generator<FileRecord> {
  if (Array.isArray(value)) {
    for (const item of value) yield* jsonRecords(item, line, around, map)
    return
  }
  if (!isObject(value)) {
    yield { line, problem: 'is not a JSON object' }
    return
  }
  const { values, listed, lists } = flatten(value)
  const names = [...values.keys()]
  const holdsReviews = (items: Json[]): boolean =>
    items
      .slice(0, ITEMS_TRIED)
      .some((item) => isObject(item) && describesReview([...flatten(item).values.keys()], map))
  const isReview = lists.length === 0 || describesReview(names, map)
  let reviewLists = lists.filter(({ path, items }) =>
    isReview ? isListKey(path.at(-1)) && holdsReviews(items) : isListKey(path.at(-1)) || holdsReviews(items),
  )
  if (isDocument && !isReview && reviewLists.length === 0) {
    // No name in it is known. Its lists are then the likeliest rows, and their keys the columns to offer.
    const { rating, text } = matchColumns(names, map)
    if (!rating && !text) reviewLists = lists.filter(({ items }) => isObject(items[0]))
  }
  if (reviewLists.length === 0) {
    if (around.included.size > 0) addIncluded(values, around.included)
    for (const [name, inherited] of around.inherited) values.set(name, inherited)
    yield { line: startLine(value), values, listed }
    return
  }
  const surroundingsOf = surroundingsIn(value, around)
  for (const { path, items } of reviewLists) {
    yield* jsonRecords(items, startLine(value), surroundingsOf(path), map)
  }
}
