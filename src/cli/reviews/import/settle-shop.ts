import { PLATFORM_NAMES } from './column-names.ts'
import { type ColumnMap, missingColumn } from './columns.ts'
import { normalizeName } from './normalize-name.ts'
import { FileProblem, quoted } from './problems.ts'
import type { ReadOptions } from './read-options.ts'
import type { Survey } from './survey.ts'

/** In a file of app reviews, `store` is "appstore" or "googleplay". */
export function namesPlatforms(values: Set<string> | undefined): boolean {
  return (
    Boolean(values?.size) &&
    [...(values ?? [])].every((value) => PLATFORM_NAMES.includes(normalizeName(value)))
  )
}

/** Leaves `columns.shop` as the column that tells shops apart, if any, and returns what to say about it. */
export function settleShop(
  columns: ColumnMap,
  survey: Survey,
  map: ColumnMap,
  { shop }: ReadOptions,
  names: string[],
): string[] {
  const field = columns.shop || map.shop === '' ? 'shop' : 'shopName'
  const column = columns[field]
  const shops = column ? [...survey.shops.named] : []
  const { unnamed } = survey.shops

  // A column with one shop throughout would leave --shop with no effect, so there the flag wins. A name that
  // some rows leave out must not split one shop in two.
  if (shop && shops.length <= 1 && (field === 'shopName' || unnamed === 0 || !shops[0])) {
    delete columns.shop
    if (field === 'shopName' || !column || !shops[0] || shops[0] === shop) return []
    return [`--shop replaces the file's own shop, ${quoted(shops[0])}. Leave it out to keep that one.`]
  }
  if (!column) {
    throw missingColumn(
      'Found no shop. Give it with --shop EXTERNAL_ID, or name it with --map shop=COLUMN',
      names,
    )
  }
  // A few rows without one are slips, and only they are rejected.
  if (!shop && unnamed > Math.max(1, survey.wholeRows / 10)) {
    throw new FileProblem(
      `${unnamed} of ${survey.wholeRows} rows name no shop in ${quoted(column)}. Give theirs with --shop EXTERNAL_ID, or name another column with --map shop=COLUMN.`,
    )
  }
  columns.shop = column
  return []
}
