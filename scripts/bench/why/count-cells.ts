import {
  type Cell,
  type CountedCells,
  DIMENSIONS,
  type Dimension,
  UNLISTED,
} from '../../../supabase/functions/_shared/diagnosis/cells.ts'
import type { Operation } from './fleet.ts'

const SLICES = 48

/**
 * Counts operations, oldest first, as `diagnosis_cells` does, so that a thousand scenarios need no
 * database. The scenarios that go through the real route show that the two agree.
 */
export function countCells(operations: Operation[]): CountedCells {
  const failures = operations.filter((operation) => operation.failed)
  const minFailures = Math.max(4, Math.floor(failures.length / 400))
  const listed = DIMENSIONS.map((dimension) => {
    const counts = countBy(failures, dimension)
    return [...counts.keys()].filter((value) => (counts.get(value) ?? 0) >= minFailures).sort()
  })
  const indexes = listed.map((values) => new Map(values.map((value, index) => [value, index])))

  const cells = new Map<string, Cell>()
  for (const [position, operation] of operations.entries()) {
    const slice = Math.floor((position * SLICES) / operations.length)
    const values = DIMENSIONS.map((dimension, axis) => indexes[axis]?.get(operation[dimension]) ?? UNLISTED)
    const key = `${slice} ${values}`
    const cell = cells.get(key) ?? [slice, 0, 0, ...values]
    cell[1] += 1
    cell[2] += Number(operation.failed)
    cells.set(key, cell)
  }

  const values = Object.fromEntries(DIMENSIONS.map((dimension, axis) => [dimension, listed[axis]]))
  const sliceStarts = Array.from({ length: SLICES }, (_, slice) => new Date(slice * 60_000).toISOString())
  return { minFailures, sliceStarts, values, cells: [...cells.values()] }
}

export function countBy(operations: Operation[], dimension: Dimension): Map<string, number> {
  const counts = new Map<string, number>()
  for (const { [dimension]: value } of operations) counts.set(value, (counts.get(value) ?? 0) + 1)
  return counts
}
