import { FIELDS, type Field, TEXT_HALVES, VAGUE_HALVES } from './column-names.ts'
import { type ColumnMap, chooseColumns, matchColumns, missingColumn } from './columns.ts'
import type { RecordSource } from './formats/records.ts'
import { type KnownExport, OWN_EXPORT, recognizeExport } from './known-exports.ts'
import { FileProblem, quoted } from './problems.ts'
import type { ReadOptions } from './read-options.ts'
import { addColumn, findColumn, firstOf, joined, type Recipe } from './recipes.ts'
import { areRowNumbers } from './row-numbers.ts'
import { namesPlatforms, settleShop } from './settle-shop.ts'
import { type Survey, surveyFile } from './survey.ts'

export interface SettledColumns {
  /** The file, with the columns that recipes add. */
  source: RecordSource
  known?: KnownExport
  columns: ColumnMap
  /** A column such as "2 weeks ago", for rows whose exact date is empty. */
  spareDate?: string
  /** The columns that no field was matched with. */
  unread: string[]
  survey: Survey
  notes: string[]
}

/** Where one of these is empty throughout, another column may hold it. The rest are then simply not read. */
const NEEDED: Field[] = ['id', 'shop', 'shopName', 'date']

/** Chooses columns by their names, and again without any whose values prove its name wrong. */
export async function settleColumns(
  file: RecordSource,
  flags: { map: ColumnMap; joins: Partial<Record<Field, string[]>> },
  options: ReadOptions,
  onRow?: (rows: number) => void,
): Promise<SettledColumns> {
  const { map } = flags
  const known = recognizeExport(file.names)
  const { source, made } = applyRecipes(file, known, flags)
  const notes: string[] = []
  const passedOver = new Set<string | undefined>()
  const choose = (find: typeof matchColumns, alsoWithout?: string): ColumnMap => {
    const isLeft = (name?: string): boolean => !passedOver.has(name) && name !== alsoWithout
    const preset = Object.fromEntries(Object.entries(made).filter(([, column]) => isLeft(column)))
    return find(file.names.filter(isLeft), map, { preset })
  }

  let roughDate: string | undefined
  for (;;) {
    const columns = choose(chooseColumns)
    columns.date ??= roughDate
    if (!columns.date) delete columns.date
    requireDate(columns, file, options)
    const survey = await surveyFile(source, columns, onRow)
    if (survey.rows === 0) throw new FileProblem('The file has no reviews.')

    const next = (field: Field): string | undefined => choose(matchColumns, columns[field])[field]
    const isOpen = (field: Field): boolean =>
      Boolean(columns[field]) && !map[field] && !passedOver.has(columns[field])
    const unfit = FIELDS.filter(isOpen)
      .map((field) => ({ field, reason: whyUnfit(field, survey, Boolean(next(field)), options) }))
      .filter(({ reason }) => reason)
    for (const { field, reason } of unfit) {
      if (field === 'date' && survey.readable.date) roughDate ??= columns.date
      else if (file.names.includes(columns[field] ?? '')) {
        notes.push(`${quoted(columns[field] ?? '')} is passed over, since ${reason}.`)
      }
      passedOver.add(columns[field])
    }
    if (unfit.length > 0) continue

    const spareDate = roughDate ?? (map.date ? undefined : next('date'))
    const unread = file.names.filter((name) => name && !Object.values(columns).includes(name))
    notes.push(...dropEmptyColumns(columns, survey, file))
    if (!map.id && known !== OWN_EXPORT && (options.idsNumberRows || areRowNumbers(columns, survey))) {
      notes.push(
        `${quoted(columns.id ?? '')} only numbers the rows, so it is not used. If those are the platform's ids, give --map id=${columns.id}.`,
      )
      delete columns.id
    }
    notes.push(...settleShop(columns, survey, map, options, file.names))
    return { source, known, columns, spareDate, unread, survey, notes }
  }
}

/** Adds the columns that a known export, a repeated --map or a text in two halves calls for. */
function applyRecipes(
  file: RecordSource,
  known: KnownExport | undefined,
  { map, joins }: Parameters<typeof settleColumns>[1],
): { source: RecordSource; made: ColumnMap } {
  const whole = matchColumns(file.names, map).text
  const halves = [...TEXT_HALVES, ...(whole ? [] : VAGUE_HALVES)].find((pair) =>
    pair.every((name) => findColumn(file.names, name)),
  )
  const recipes: Partial<Record<Field, string | Recipe>> = {
    ...(halves && { text: joined(...(whole ? [whole] : []), ...halves) }),
    ...known?.columns,
  }
  let source = file
  const made: ColumnMap = {}
  for (const field of FIELDS) {
    const parts = joins[field]?.map((name) => chooseColumns(file.names, { text: name }).text ?? name)
    const recipe = parts ? joined(...parts) : map[field] === undefined && recipes[field]
    const added = recipe && addColumn(source, typeof recipe === 'string' ? firstOf(recipe) : recipe)
    if (!added) continue
    source = added.source
    made[field] = added.column
  }
  return { source, made }
}

function whyUnfit(field: Field, survey: Survey, hasNext: boolean, options: ReadOptions): string | undefined {
  const canGo = hasNext || (field === 'date' ? Boolean(options.date) : field !== 'rating')
  if (!survey.filled[field]) return NEEDED.includes(field) && survey.wholeRows > 0 ? 'it is empty' : undefined
  if (survey.readable[field] === false && canGo) return `no value in it can be read as ${field}`
  if (field === 'date' && !survey.hasExactDate && hasNext) return 'its dates are not exact'
  if ((field === 'shop' || field === 'shopName') && namesPlatforms(survey.samples[field])) {
    return 'it names a platform and not a shop'
  }
  return undefined
}

/** A scraper whose selector has broken writes an empty column, which must not erase what is stored. */
function dropEmptyColumns(columns: ColumnMap, survey: Survey, file: RecordSource): string[] {
  if (survey.wholeRows === 0) return []
  const empty = FIELDS.filter((field) => columns[field] && !survey.filled[field] && !NEEDED.includes(field))
  const shown = empty
    .filter((field) => ['rating', 'title', 'text', 'author', 'reply'].includes(field))
    .map((field) => quoted(columns[field] ?? ''))
  for (const field of empty) delete columns[field]
  if (!columns.rating && !columns.text && !columns.title && !columns.reply) {
    throw missingColumn(
      `No row has a rating or a text in ${shown.join(', ')}. If they are elsewhere, give --map rating=COLUMN --map text=COLUMN`,
      file.names,
    )
  }
  return shown.length > 0 ? [`Empty in every row, and so left as stored: ${shown.join(', ')}.`] : []
}

function requireDate(columns: ColumnMap, file: RecordSource, options: ReadOptions): void {
  if (columns.date || options.date) return
  throw missingColumn(
    'Found no date. Name it with --map date=COLUMN, or give one for all rows with --date',
    file.names,
  )
}
