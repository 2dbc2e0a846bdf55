import { toTable } from '../../../supabase/functions/_shared/diagnosis/cells.ts'
import type { Condition, Signal } from '../../../supabase/functions/_shared/diagnosis/conditions.ts'
import { findCauses } from '../../../supabase/functions/_shared/diagnosis/find-causes.ts'
import { conditionsOf, countCells, type Log } from './count-cells.ts'

/** A diagnosis, cut down to what is marked. Causes are written by `keyOf`. */
export interface Answer {
  headline: { signal: Signal; cause: string } | null
  findings: string[]
}

export function keyOf(conditions: Condition[]): string {
  return conditions
    .map(({ dimension, value }) => `${dimension}=${value}`)
    .sort()
    .join(' and ')
}

/** The answer of the search that the route runs. */
export function diagnoseLog(log: Log): Answer {
  const { news, failures } = findCauses(toTable(countCells(log)))
  const [headline] = news
  const causeOf = ({ values }: (typeof news)[number]): string =>
    keyOf(values.map(({ condition }) => condition))
  return {
    headline: headline ? { signal: headline.signal, cause: causeOf(headline) } : null,
    findings: failures.map(causeOf).filter(Boolean),
  }
}

/** One-sided, for a 5% chance of a false alarm among as many as 100,000 tests. */
const CRITICAL_Z = 4.9

/**
 * The baseline: a two-proportion z-test of every value and pair, from `since` on, against the period before.
 * The greatest z is its answer. It sees failures only.
 */
export function twoProportionTest(
  { entries, to }: Log,
  since: number,
  against: 'before' | 'rest' = 'before',
): Answer {
  const ids = new Map<string, number>()
  const counts = new Map<number, number[]>()
  const all = [0, 0]
  for (const entry of entries.filter(({ at }) => at < to)) {
    const side = entry.at >= since ? 0 : 2
    const own = conditionsOf(entry).map(({ dimension, value }) => {
      const key = `${dimension}=${value}`
      return ids.get(key) ?? ids.set(key, ids.size + 1).size
    })
    for (let a = 0; a < own.length; a++) {
      for (let b = a; b < own.length; b++) {
        const id = own[a]! * 2 ** 20 + (a === b ? 0 : own[b]!)
        const count = counts.get(id) ?? counts.set(id, [0, 0, 0, 0]).get(id)!
        count[side]! += entry.total
        count[side + 1]! += entry.failed
      }
    }
    all[0]! += entry.total
    all[1]! += entry.failed
  }

  let [best, bestZ] = [0, CRITICAL_Z]
  for (const [id, [total = 0, failed = 0, ...before]] of counts) {
    const [otherTotal = 0, otherFailed = 0] =
      against === 'rest' ? [all[0]! - total, all[1]! - failed] : before
    const pooled = (failed + otherFailed) / (total + otherTotal)
    const error = Math.sqrt(pooled * (1 - pooled) * (1 / total + 1 / otherTotal))
    // A pair must beat a value by a margin, and the normal approximation needs a few failures.
    const z = (failed / total - otherFailed / otherTotal) / error / (id % 2 ** 20 ? 1.02 : 1)
    if (failed >= 5 && z > bestZ) [best, bestZ] = [id, z]
  }
  if (best === 0) return { headline: null, findings: [] }
  const names = [...ids.keys()]
  const cause = [Math.floor(best / 2 ** 20), best % 2 ** 20]
    .flatMap((id) => names[id - 1] ?? [])
    .sort()
    .join(' and ')
  return { headline: { signal: 'failures', cause }, findings: [cause] }
}
