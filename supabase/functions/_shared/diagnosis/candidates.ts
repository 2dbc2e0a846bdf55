import { type CellTable, type Condition, DIMENSIONS, UNLISTED } from './cells.ts'

/** A value, a pair of values or, with no conditions, all traffic. */
export interface Candidate {
  /** Of a pair, the value that covers fewer operations comes first. */
  conditions: Condition[]
  /** Indexes of the cells that it covers. */
  members: number[]
  total: number
  /** Of a pair, the candidate for its first value alone. */
  narrowerHalf?: Candidate
}

/** Every value and pair of values with enough failures to matter, after all traffic as their rival. */
export function listCandidates(table: CellTable): Candidate[] {
  const everything = toCandidate(table, [], [...table.total.keys()])
  const singles = DIMENSIONS.map((_, axis) => split(table, everything, axis))
  const candidates = [everything, ...singles.flat()]
  const byValue = new Map(candidates.map((candidate) => [keyOf(candidate.conditions[0]), candidate]))
  const breadth = (condition: Condition): number => byValue.get(keyOf(condition))?.total ?? 0

  for (const [axis, values] of singles.entries()) {
    for (let other = axis + 1; other < DIMENSIONS.length; other++) {
      for (const pair of values.flatMap((single) => split(table, single, other))) {
        pair.conditions.sort((a, b) => breadth(a) - breadth(b))
        pair.narrowerHalf = byValue.get(keyOf(pair.conditions[0]))
        // A pair as broad as one of its halves says nothing that the half does not.
        if (pair.conditions.every((half) => pair.total < breadth(half))) candidates.push(pair)
      }
    }
  }
  return candidates
}

function split(table: CellTable, parent: Candidate, axis: number): Candidate[] {
  const dimension = DIMENSIONS[axis] as Condition['dimension']
  const values = table.values[dimension] ?? []
  const indexes = table.valueIndexes[axis] as Int32Array
  const failures = new Float64Array(values.length)
  const groups: number[][] = []
  for (const member of parent.members) {
    const index = indexes[member] as number
    if (index === UNLISTED) continue
    failures[index] = (failures[index] as number) + (table.failed[member] as number)
    groups[index] ??= []
    groups[index].push(member)
  }
  return values.flatMap((value, index) => {
    if ((failures[index] as number) < table.minFailures) return []
    return [toCandidate(table, [...parent.conditions, { dimension, value }], groups[index] ?? [])]
  })
}

function toCandidate(table: CellTable, conditions: Condition[], members: number[]): Candidate {
  let total = 0
  for (const member of members) total += table.total[member] as number
  return { conditions, members, total }
}

function keyOf(condition: Condition | undefined): string {
  return JSON.stringify(condition ?? null)
}
