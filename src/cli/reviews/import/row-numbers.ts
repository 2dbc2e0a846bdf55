import type { ColumnMap } from './columns.ts'
import { normalizeName } from './normalize-name.ts'

/** What the ids of a file look like as numbers. */
export interface IdNumbers {
  /** Whether every id is a whole number that could count rows. */
  areSmall: boolean
  count: number
  least: number
  greatest: number
}

export function noteIdNumber(numbers: IdNumbers, cell: string): void {
  if (!cell.trim()) return
  numbers.areSmall &&= /^\s*(0|[1-9]\d{0,6})(\.0)?\s*$/.test(cell)
  numbers.count++
  numbers.least = Math.min(numbers.least, Number(cell))
  numbers.greatest = Math.max(numbers.greatest, Number(cell))
}

/** Whether the id column only counts rows, so that the next file would give the same ids to other reviews. */
export function areRowNumbers(columns: ColumnMap, { idNumbers }: { idNumbers: IdNumbers }): boolean {
  const { areSmall, count, least, greatest } = idNumbers
  // Bare ratings have nothing else to be known by.
  if (!columns.id || !areSmall || !(columns.author || columns.text)) return false
  // Sorting and filtering leave row numbers out of order and with gaps.
  const isCount = greatest <= count * 3
  // No platform starts at 0. A column that says "review" is otherwise taken at its word.
  return least === 0 || (normalizeName(columns.id) === 'id' && count > 1 && isCount)
}
