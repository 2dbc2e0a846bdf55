import { COLUMN_NAMES, FIELDS, type Field, LATER_NAMES, VAGUE_NAMES, WRAPPER } from './column-names.ts'
import { findPhrase, readingsOf } from './column-phrases.ts'
import { wordsDescribe, wordsOf } from './column-words.ts'
import { recognizeExport } from './known-exports.ts'
import { bareName, normalizeName } from './normalize-name.ts'
import { FileProblem, quoted } from './problems.ts'

/** Which column holds each field. In `--map`, an empty name means that the field is not read. */
export type ColumnMap = Partial<Record<Field, string>>

interface MatchOptions {
  /** Columns that are already chosen. They need not be among the names. */
  preset?: ColumnMap
  /** Match as version 0.1 did. */
  firstNamesOnly?: boolean
}

const JOINABLE: Field[] = ['text', 'title', 'author', 'reply']

const USUAL_NAMES = new Map(FIELDS.map((field) => [field, COLUMN_NAMES[field].map(normalizeName)]))
const LATER = new Map(FIELDS.map((field) => [field, LATER_NAMES[field]?.map(normalizeName) ?? []]))
const ALL_NAMES = new Set([...USUAL_NAMES.values(), ...LATER.values()].flat())

export function isUsualName(name: string): boolean {
  return ALL_NAMES.has(normalizeName(name)) || readingsOf(name).length > 0
}

/**
 * Reads `--map field=column` flags. A field may go by any of its usual names, such as `content` for `text`.
 * `joins` has the texts for which several columns were named.
 */
export function parseColumnMap(pairs: string[]): { map: ColumnMap; joins: Partial<Record<Field, string[]>> } {
  const map: ColumnMap = {}
  const joins: Partial<Record<Field, string[]>> = {}
  for (const pair of pairs.flatMap((flag) => flag.split(/,(?=\w+=)/))) {
    const [name = '', ...column] = pair.split('=')
    const wanted = normalizeName(name)
    const field =
      FIELDS.find((candidate) => normalizeName(candidate) === wanted) ??
      FIELDS.find((candidate) => USUAL_NAMES.get(candidate)?.includes(wanted))
    if (!field || column.length === 0) {
      throw new FileProblem(`--map ${quoted(pair)} must be field=column, with one of: ${FIELDS.join(', ')}`)
    }
    const earlier = map[field]
    const latest = column.join('=').trim()
    map[field] = latest
    if (earlier && latest && JOINABLE.includes(field)) joins[field] = [...(joins[field] ?? [earlier]), latest]
    else delete joins[field]
  }
  return { map, joins }
}

/** Gives each field the column that `--map` names, or else the one with its likeliest usual name. */
export function matchColumns(names: string[], map: ColumnMap, options: MatchOptions = {}): ColumnMap {
  const normalized = names.map(normalizeName)
  const columns: ColumnMap = {}
  const taken = new Set<number>()
  const assign = (field: Field, index: number): void => {
    if (index < 0) return
    columns[field] = names[index]
    taken.add(index)
  }
  const findFree = (wanted: string): number =>
    normalized.findIndex((name, index) => name === wanted && !taken.has(index))

  for (const field of FIELDS) {
    const wanted = map[field]
    if (!wanted) continue
    const exact = names.indexOf(wanted)
    const named = exact >= 0 ? exact : normalized.indexOf(normalizeName(wanted) || wanted)
    const position = /^\d+$/.test(wanted) && Number(wanted) <= names.length ? Number(wanted) - 1 : -1
    assign(field, named >= 0 ? named : position)
  }
  for (const [field, column] of Object.entries(options.preset ?? {}) as [Field, string][]) {
    if (map[field] && !columns[field]) continue
    columns[field] = column
    taken.add(names.indexOf(column))
  }
  // `reply: null` beside `reply.text` is only the place where an object is missing.
  const holdsObject = (name: string): boolean =>
    names.some((other) => other.startsWith(name) && /^[./][a-z]/i.test(other.slice(name.length)))
  const isClear = (index: number): boolean =>
    !VAGUE_NAMES.includes(normalized[index] ?? '') && !holdsObject(names[index] ?? '')
  const withUsualName = (field: Field, table = USUAL_NAMES): number[] =>
    table
      .get(field)
      ?.map(findFree)
      .filter((index) => index >= 0) ?? []
  const unwrapped = names.map((name) => (WRAPPER.test(name) ? normalizeName(name.replace(WRAPPER, '')) : ''))
  const readings = options.firstNamesOnly ? [] : names.map(readingsOf)
  const laterSearches: ((field: Field) => number | undefined)[] = [
    (field) => withUsualName(field, LATER).find(isClear),
    (field) =>
      USUAL_NAMES.get(field)
        ?.map((name) => unwrapped.indexOf(name))
        .find((index) => index >= 0 && !taken.has(index) && isClear(index)),
    (field) =>
      findPhrase(
        readings.map((each, index) => (each.length > 0 && !taken.has(index) && isClear(index) ? each : [])),
        field,
      ),
  ]

  const words = names.map((name) => wordsOf(bareName(name)))
  const searches: ((field: Field) => number | undefined)[] = [
    (field) => withUsualName(field).find(isClear),
    (field) =>
      words.findIndex((each, index) => !taken.has(index) && wordsDescribe(each, field) && isClear(index)),
    ...(options.firstNamesOnly ? [] : laterSearches),
    (field) => withUsualName(field)[0],
  ]
  for (const search of searches) {
    for (const field of FIELDS) {
      if (map[field] === undefined && !columns[field]) assign(field, search(field) ?? -1)
    }
  }

  // Scrapers of map listings put the place's name in `title`, and the reviewer's in `name` or `author_title`.
  if (normalized.includes('placeid')) {
    if (!map.title && normalizeName(columns.title ?? '') === 'title') {
      if (map.shopName === undefined) columns.shopName ??= columns.title
      delete columns.title
    }
    if (!columns.shopName && map.shopName === undefined) assign('shopName', findFree('name'))
  }
  // Google's business profiles keep a review's id in `name`.
  if (
    !columns.id &&
    map.id === undefined &&
    normalized.includes('starrating') &&
    normalized.includes('createtime')
  ) {
    assign('id', findFree('name'))
  }
  return columns
}

const verdicts = new WeakMap<ColumnMap, Map<string, boolean>>()

/** Whether a header, or an object's keys, could be a review's. JSON asks this of the same keys for each row. */
export function describesReview(names: string[], map: ColumnMap): boolean {
  const known = verdicts.get(map) ?? new Map<string, boolean>()
  const key = names.join('\n')
  let verdict = known.get(key)
  if (verdict === undefined) {
    const columns = { ...matchColumns(names, map), ...recognizeExport(names)?.columns }
    verdict = Boolean(columns.date && (columns.rating || columns.text))
    if (known.size < 1000) verdicts.set(map, known.set(key, verdict))
  }
  return verdict
}

/** As `matchColumns`, but stops where the answer would be incomplete or a guess. */
export function chooseColumns(names: string[], map: ColumnMap, options?: MatchOptions): ColumnMap {
  const columns = matchColumns(names, map, options)
  for (const field of FIELDS) {
    const column = columns[field]
    if (map[field] && !column)
      throw missingColumn(`--map ${field}: no column is named ${quoted(map[field])}`, names)
    if (column && !map[field] && names.includes(`${column} (2)`)) {
      const choices = `--map ${quoted(`${field}=${column}`)} or --map ${quoted(`${field}=${column} (2)`)}`
      throw new FileProblem(`Two columns are named ${quoted(column)}. Choose one with ${choices}.`)
    }
  }
  if (!columns.rating && !columns.text) {
    throw missingColumn(
      'Found no rating and no text. Name them with --map rating=COLUMN --map text=COLUMN',
      names,
    )
  }
  return columns
}

export function missingColumn(problem: string, names: string[]): FileProblem {
  const shown = names.filter(Boolean).slice(0, 40).map(quoted).join(', ')
  return new FileProblem(`${problem}. The file's columns are: ${shown}.`)
}
