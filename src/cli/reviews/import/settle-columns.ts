import { type ColumnMap, chooseColumns, matchColumns, missingColumn } from './columns.ts'
import type { RecordSource } from './formats/records.ts'
import { quoted } from './problems.ts'
import type { ReadOptions } from './read-options.ts'
import { type Survey, surveyFile } from './survey.ts'

interface SettledColumns {
  columns: ColumnMap
  survey: Survey
  notes: string[]
}

/** Chooses columns by their names, and again without any whose values prove its name wrong. */
export async function settleColumns(
  source: RecordSource,
  map: ColumnMap,
  options: ReadOptions,
  onRow?: (rows: number) => void,
): Promise<SettledColumns> {
  const notes: string[] = []
  for (let names = source.names; ; ) {
    const columns = names.length > 0 ? chooseReviewColumns(names, map, options) : {}
    const survey = await surveyFile(source, columns, onRow)
    const without = (column?: string): string[] => names.filter((name) => name !== column)
    // Such as "2 weeks ago" beside a timestamp. A review can do without its reply's date.
    const field = (['date', 'rating', 'replyDate'] as const).find((each) => {
      if (map[each] || survey.readable[each] !== false) return false
      if (each === 'replyDate' || (each === 'date' && options.date)) return true
      return matchColumns(without(columns[each]), map)[each]
    })
    if (!field) return { columns, survey, notes: [...notes, ...settleShop(columns, survey, map, options)] }
    notes.push(
      `${quoted(columns[field] ?? '')} is passed over, since no value in it can be read as ${field}.`,
    )
    names = without(columns[field])
  }
}

/** A column that names one shop throughout would leave --shop with no effect, so there the flag wins. */
function settleShop(columns: ColumnMap, { shops }: Survey, map: ColumnMap, { shop }: ReadOptions): string[] {
  if (!shop || shops.size > 1) {
    if (!columns.shop && columns.shopName && map.shop !== '') columns.shop = columns.shopName
    return []
  }
  const [replaced] = columns.shop ? shops : []
  delete columns.shop
  if (!replaced || replaced === shop) return []
  return [`--shop replaces the file's own shop, ${quoted(replaced)}. Leave it out to keep that one.`]
}

function chooseReviewColumns(names: string[], map: ColumnMap, options: ReadOptions): ColumnMap {
  const columns = chooseColumns(names, map)
  if (!columns.date && !options.date) {
    throw missingColumn(
      'Found no date. Name it with --map date=COLUMN, or give one for all rows with --date',
      names,
    )
  }
  if (!options.shop && !columns.shop && (!columns.shopName || map.shop === '')) {
    throw missingColumn(
      'Found no shop. Give it with --shop EXTERNAL_ID, or name it with --map shop=COLUMN',
      names,
    )
  }
  return columns
}
