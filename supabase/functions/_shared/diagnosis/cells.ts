/** What can be blamed, in the order that settles a tie between two that cover the same rows. */
export const DIMENSIONS = [
  'proxyUsed',
  'accountId',
  'operationType',
  'platform',
  'authTypeDetected',
  'userAgent',
] as const

export type Dimension = (typeof DIMENSIONS)[number]

/** A null value stands for entries that name no proxy. */
export interface Condition {
  dimension: Dimension
  value: string | null
}

/** Operations that share a slice of time and a value of every dimension. */
export type Cell = [slice: number, total: number, failed: number, ...valueIndexes: number[]]

/** The value index of what failed too seldom to be blamed. */
export const UNLISTED = -1

/** A range of logs as `diagnosis_cells` counts it. */
export interface CountedCells {
  /** Fewer failures than this explain nothing. It bounds the number of candidates. */
  minFailures: number
  /** When each slice of time starts. A slice has about as many operations as the next. */
  sliceStarts: string[]
  values: Partial<Record<Dimension, (string | null)[]>>
  /** Value indexes follow the order of `DIMENSIONS`. */
  cells: Cell[]
}

/** The same cells by column. The search reads them millions of times, and columns stay in the CPU's cache. */
export interface CellTable extends Omit<CountedCells, 'cells'> {
  slice: Int32Array
  total: Int32Array
  failed: Int32Array
  valueIndexes: Int32Array[]
}

export function toTable({ cells, ...rest }: CountedCells): CellTable {
  const column = (position: number): Int32Array =>
    new Int32Array(cells.map((cell) => cell[position] as number))
  const valueIndexes = DIMENSIONS.map((_, axis) => column(3 + axis))
  return { ...rest, slice: column(0), total: column(1), failed: column(2), valueIndexes }
}

export interface Tally {
  total: number
  failed: number
}

/** Slices `first` to `last`, both included. */
export interface Period {
  first: number
  last: number
}

export function isWithin(period: Period | null, slice: number): boolean {
  return period === null || (slice >= period.first && slice <= period.last)
}
