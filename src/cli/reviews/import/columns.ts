import { COLUMN_NAMES, FIELDS, type Field, VAGUE_NAMES } from './column-names.ts'
import { wordsDescribe, wordsOf } from './column-words.ts'
import { FileProblem, quoted } from './problems.ts'

/** Which column holds each field. In `--map`, an empty name means that the field is not read. */
export type ColumnMap = Partial<Record<Field, string>>

/** Without its unit, as in "Rating (1-5)". "Review #" is a number, and not the review. */
function bareName(name: string): string {
  return name
    .normalize('NFKC')
    .replace(/(?<=\S)\s*[([][^)\]]*[)\]]\s*$/, '')
    .replace(/#$/, ' no')
}

/** "Review ID", "review_id", "review.id" and "reviewId" are one name; so are "Rating" and "Rating (1-5)". */
export function normalizeName(name: string): string {
  return bareName(name)
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, '')
}

const USUAL_NAMES = new Map(FIELDS.map((field) => [field, COLUMN_NAMES[field].map(normalizeName)]))
const ALL_NAMES = new Set([...USUAL_NAMES.values()].flat())

export function isUsualName(name: string): boolean {
  return ALL_NAMES.has(normalizeName(name))
}

/** Reads `--map field=column` flags. A field may go by any of its usual names, such as `content` for `text`. */
export function parseColumnMap(pairs: string[]): ColumnMap {
  const map: ColumnMap = {}
  for (const pair of pairs.flatMap((flag) => flag.split(/,(?=\w+=)/))) {
    const [name = '', ...column] = pair.split('=')
    const wanted = normalizeName(name)
    const field =
      FIELDS.find((candidate) => normalizeName(candidate) === wanted) ??
      FIELDS.find((candidate) => USUAL_NAMES.get(candidate)?.includes(wanted))
    if (!field || column.length === 0) {
      throw new FileProblem(`--map ${quoted(pair)} must be field=column, with one of: ${FIELDS.join(', ')}`)
    }
    map[field] = column.join('=').trim()
  }
  return map
}

/** Gives each field the column that `--map` names, or else the one with its likeliest usual name. */
export function matchColumns(names: string[], map: ColumnMap): ColumnMap {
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
    assign(field, exact >= 0 ? exact : normalized.indexOf(normalizeName(wanted) || wanted))
  }
  // `reply: null` beside `reply.text` is only the place where an object is missing.
  const holdsObject = (name: string): boolean =>
    names.some((other) => other.startsWith(name) && /^[./][a-z]/i.test(other.slice(name.length)))
  const isClear = (index: number): boolean =>
    !VAGUE_NAMES.includes(normalized[index] ?? '') && !holdsObject(names[index] ?? '')
  const withUsualName = (field: Field): number[] =>
    USUAL_NAMES.get(field)
      ?.map(findFree)
      .filter((index) => index >= 0) ?? []

  const words = names.map((name) => wordsOf(bareName(name)))
  const searches: ((field: Field) => number | undefined)[] = [
    (field) => withUsualName(field).find(isClear),
    (field) =>
      words.findIndex((each, index) => !taken.has(index) && wordsDescribe(each, field) && isClear(index)),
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

/** Whether a header, or an object's keys, could be a review's. */
export function describesReview(names: string[], map: ColumnMap): boolean {
  const columns = matchColumns(names, map)
  return Boolean(columns.date && (columns.rating || columns.text))
}

/** As `matchColumns`, but stops where the answer would be incomplete or a guess. */
export function chooseColumns(names: string[], map: ColumnMap): ColumnMap {
  const columns = matchColumns(names, map)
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
