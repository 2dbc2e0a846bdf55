import { type ColumnMap, matchColumns } from './columns.ts'
import type { RecordSource, WholeRecord } from './formats/records.ts'
import { createNumbering } from './identity.ts'
import { ValueProblem } from './problems.ts'
import type { FileReview, Reading } from './to-review.ts'
import { parseDate } from './values/date.ts'
import { deriveId, readId } from './values/id.ts'
import { readRating } from './values/rating.ts'

// Version 0.1 knew fewer columns, left text as it was and took row numbers for ids. Each row is sent with the
// shop and id that it had then, where they differ, so that a file which 0.1 imported adds nothing now.

/** The columns that 0.1 chose. It has a shop column only if it used one. */
export async function formerColumns(
  file: RecordSource,
  map: ColumnMap,
  current: ColumnMap,
  shopFlag: string | undefined,
): Promise<ColumnMap> {
  const names = file.names.filter((name) => !file.listedNames?.includes(name))
  const columns = matchColumns(names, map, { firstNamesOnly: true })
  const shop = columns.shop ?? (map.shop === '' ? undefined : columns.shopName)
  if (!shop || !shopFlag || shop === current.shop) return { ...columns, shop }

  // --shop replaced a column that had one shop throughout.
  const shops = new Set<string>()
  for await (const record of file.records()) {
    if ('problem' in record) continue
    const cell = record.values.get(shop)?.trim() ?? ''
    if (cell || columns.shop) shops.add(cell)
    if (shops.size > 1) return { ...columns, shop }
  }
  return { ...columns, shop: undefined }
}

const isInSentence = (cell: string): boolean => Boolean(parseDate(cell)?.inSentence)
const isMade = (id: string): boolean => id.startsWith('v1-')
const isTwin = (id: string): boolean => /^v1-\w+-\d+$/.test(id)

export function createFormerIdentity(
  columns: ColumnMap,
  reading: Reading,
  ratingScale: number,
): (record: WholeRecord, review: FileReview) => FileReview['formerly'] {
  const number = createNumbering()
  const { defaults } = reading
  return ({ values, listed }, review) => {
    const cell = (column?: string): string =>
      (column && !listed?.has(column) && values.get(column)?.trim()) || ''
    const madeId = (shop: string): string | undefined => {
      const hadDate =
        columns.date && !review.createdAtApproximate && !isInSentence(cell(reading.columns.date))
      const date = hadDate ? review.createdAt : defaults.date
      if (!date) return undefined
      const [author, text] = [cell(columns.author) || null, cell(columns.text) || null]
      const rating =
        columns.rating && reading.columns.rating ? readRating(cell(columns.rating), ratingScale) : null
      const id = deriveId([new Date(date), author, rating, text])
      return author || text || !date.includes('T00:00:00') ? id : number(id, shop)
    }
    try {
      const shop = readId(cell(columns.shop)) ?? defaults.shop
      const id = shop && (columns.id ? readId(cell(columns.id)) : madeId(shop))
      if (!shop || !id || (id === review.externalReviewId && shop === review.externalShopId)) return undefined
      // 0.1 kept only the first of several reviews that are alike.
      if (isTwin(String(review.externalReviewId)) && isMade(id) && !isTwin(id)) return undefined
      return shop.length > 255 || id.length > 255 ? undefined : { externalShopId: shop, externalReviewId: id }
    } catch (error) {
      // Then 0.1 rejected the row.
      if (error instanceof ValueProblem) return undefined
      throw error
    }
  }
}
