import { type Condition, DIMENSIONS } from './conditions.ts'

/** A cell is the entries that share a slice of time and a value of every dimension. These are its sums. */
export const MEASURES = [
  'total',
  'failed',
  /** Successes with a duration, and the sum of ln(1 + ms) over them. */
  'timed',
  'logMs',
  /** Successes with an item count: those with none, the sum of ln(1 + count), and of their empty fields. */
  'counted',
  'empty',
  'logItems',
  'emptyFields',
] as const

export type Measure = (typeof MEASURES)[number]

export interface CountedValue extends Condition {
  /** An entry has one value of a dimension at each level. Only proxy groups have more than one level. */
  level: number
  cells: number[]
}

/** A range and what precedes it, as `diagnosis_cells` counts them. */
export interface CountedCells {
  from: string
  to: string
  /** The range's exact counts. */
  total: number
  failed: number
  /** The shares of failures and of successes that the cells hold. Before the range, both times `historyShare`. */
  failureShare: number
  successShare: number
  historyShare: number
  /** When each slice starts, and last of all the time of the newest entry. */
  edges: string[]
  /** By column, oldest slice first. */
  cells: Record<'slice' | Measure, number[]>
  values: CountedValue[]
}

export interface Value {
  index: number
  condition: Condition
  /** Values on one axis share no entry. */
  axis: number
  /** Its cells, oldest first. */
  cells: Int32Array
}

/** Slices `first` to `last`, both included. */
export interface Period {
  first: number
  last: number
}

/** The cells, indexed for the search, which reads them millions of times. */
export interface Table {
  counted: CountedCells
  slice: Int32Array
  everyCell: Int32Array
  values: Value[]
  /** Cell c has the values whose indexes are in `valuesOf`, from `valuesStart[c]` up to `valuesStart[c + 1]`. */
  valuesStart: Int32Array
  valuesOf: Int32Array
  edges: number[]
  lastSlice: number
  /** The first slice of the range. Those before it are history. */
  rangeSlice: number
}

export function toTable(counted: CountedCells): Table {
  const slice = Int32Array.from(counted.cells.slice)
  const axes = new Map<string, number>()
  const values = counted.values.toSorted(byPrecedence).map(({ dimension, level, value, cells }, index) => {
    const axis = axes.get(`${level} ${dimension}`) ?? axes.size
    axes.set(`${level} ${dimension}`, axis)
    return { index, condition: { dimension, value }, axis, cells: new Int32Array(cells).sort() }
  })

  const valuesStart = new Int32Array(slice.length + 1)
  for (const { cells } of values) for (const cell of cells) valuesStart[cell + 1]!++
  for (let cell = 0; cell < slice.length; cell++) valuesStart[cell + 1]! += valuesStart[cell]!
  const valuesOf = new Int32Array(valuesStart[slice.length]!)
  const next = valuesStart.slice()
  for (const { index, cells } of values) for (const cell of cells) valuesOf[next[cell]!++] = index

  const edges = counted.edges.map(Date.parse)
  const starts = edges.slice(0, -1)
  return {
    counted,
    slice,
    everyCell: slice.map((_, cell) => cell),
    values,
    valuesStart,
    valuesOf,
    edges,
    lastSlice: starts.length - 1,
    rangeSlice: starts.filter((start) => start < Date.parse(counted.from)).length,
  }
}

function byPrecedence(a: CountedValue, b: CountedValue): number {
  const rank = ({ dimension }: Condition): number =>
    (DIMENSIONS as readonly string[]).indexOf(dimension) + 1 || DIMENSIONS.length + 1
  const order = (x: string, y: string): number => Number(x > y) - Number(x < y)
  return (
    rank(a) - rank(b) ||
    order(a.dimension, b.dimension) ||
    a.level - b.level ||
    order(a.value ?? '', b.value ?? '')
  )
}

/** The cells that have, of each group, one of its values. */
export function cellsOf(table: Table, groups: Value[][]): Int32Array {
  if (groups.length === 0) return table.everyCell
  const [fewest, ...others] = groups.map(union).sort((a, b) => a.length - b.length)
  return others.reduce((kept, cells) => {
    let at = 0
    return kept.filter((cell) => {
      while (at < cells.length && cells[at]! < cell) at++
      return cells[at] === cell
    })
  }, fewest!)
}

function union(values: Value[]): Int32Array {
  if (values.length === 1) return values[0]!.cells
  return new Int32Array(values.flatMap((value) => [...value.cells])).sort()
}

export function cellsWithAll(table: Table, values: Value[]): Int32Array {
  return cellsOf(
    table,
    values.map((value) => [value]),
  )
}

export function cellsDuring(table: Table, cells: Int32Array, { first, last }: Period): Int32Array {
  const firstFrom = (slice: number): number => {
    let [low, high] = [0, cells.length]
    while (low < high) {
      const middle = (low + high) >> 1
      if (table.slice[cells[middle]!]! < slice) low = middle + 1
      else high = middle
    }
    return low
  }
  return cells.subarray(firstFrom(first), firstFrom(last + 1))
}

export function sumOver(column: ArrayLike<number>, cells: Int32Array): number {
  let sum = 0
  for (let at = 0; at < cells.length; at++) sum += column[cells[at]!]!
  return sum
}

export function areSameCells(a: Int32Array, b: Int32Array): boolean {
  return a.length === b.length && a.every((cell, at) => cell === b[at])
}
