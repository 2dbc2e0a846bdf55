import { type Condition, DIMENSIONS } from '../../../supabase/functions/_shared/diagnosis/cells.ts'
import { findCauses } from '../../../supabase/functions/_shared/diagnosis/find-causes.ts'
import { countBy, countCells } from './count-cells.ts'
import type { Operation } from './fleet.ts'
import type { Scenario } from './scenarios.ts'

/** With fewer operations than this, ranking by rate would only ever name values that failed once. */
const MIN_OPERATIONS_FOR_A_RATE = 20

export function keyOf(conditions: Condition[]): string {
  return conditions
    .map(({ dimension, value }) => `${dimension}=${value}`)
    .sort()
    .join(' and ')
}

/** What the diagnosis blames, likeliest first. */
export function blame(operations: Operation[]): Condition[][] {
  const causes = findCauses(countCells(operations)).map((cause) => cause.conditions)
  return causes.filter((conditions) => conditions.length > 0)
}

export interface Marks {
  /** The first finding is exactly a true cause: both halves of a pair, and no more. */
  causeFirst: boolean
  everyCause: boolean
  falseFinding: boolean
}

export function mark({ faults }: Scenario, blamed: Condition[][]): Marks {
  const truths = faults.map((fault) => keyOf(fault.conditions))
  const answers = blamed.map(keyOf)
  return {
    causeFirst: truths.includes(answers[0] ?? ''),
    everyCause: truths.every((truth) => answers.includes(truth)),
    falseFinding: answers.some((answer) => !truths.includes(answer)),
  }
}

/** Whether a plain ranking puts a true cause first. It cannot name a pair, so either half counts. */
export function markRankings({ operations, faults }: Scenario): { byCount: boolean; byRate: boolean } {
  const failures = operations.filter((operation) => operation.failed)
  const values = DIMENSIONS.flatMap((dimension) => {
    const totals = countBy(operations, dimension)
    return [...countBy(failures, dimension)].map(([value, failed]) => {
      const total = totals.get(value) ?? failed
      const rate = total >= MIN_OPERATIONS_FOR_A_RATE ? failed / total : 0
      return { key: keyOf([{ dimension, value }]), failed, rate }
    })
  })
  const truths = faults.flatMap((fault) => fault.conditions.map((condition) => keyOf([condition])))
  const isTopTrue = (by: 'failed' | 'rate'): boolean =>
    truths.includes(values.toSorted((a, b) => b[by] - a[by])[0]?.key ?? '')
  return { byCount: isTopTrue('failed'), byRate: isTopTrue('rate') }
}
