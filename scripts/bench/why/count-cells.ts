import {
  type CountedCells,
  type CountedValue,
  MEASURES,
} from '../../../supabase/functions/_shared/diagnosis/cells.ts'
import type { Condition, Dimension } from '../../../supabase/functions/_shared/diagnosis/conditions.ts'

/** One entry or, with `total`, several that are alike. */
export interface Entry {
  /** In milliseconds since 1970. */
  at: number
  values: Partial<Record<Dimension, string>>
  total: number
  failed: number
  durationMs?: number
  itemCount?: number
}

/** Entries, and the range to diagnose. Those before it are its history. */
export interface Log {
  entries: Entry[]
  from: number
  to: number
}

const RANGE_SLICES = 72
const HISTORY_SLICES = 24
const MIN_ENTRIES = 4

/** As `private.proxy_groups`, for the forms of proxy that the benchmark has. */
export function proxyGroups(proxy: string): string[] {
  const host = proxy.replace(/:\d+$/, '')
  const [, a, b, c] = /^(\d+)\.(\d+)\.(\d+)\.\d+$/.exec(host) ?? []
  return c ? [`${a}.${b}.${c}.0/24`, host, `${a}.${b}.0.0/16`] : [host]
}

export function conditionsOf({ values }: Pick<Entry, 'values'>): (Condition & { level: number })[] {
  const groups = values.proxyUsed ? proxyGroups(values.proxyUsed) : []
  return [
    ...Object.entries({ proxyUsed: null, ...values }).map(([dimension, value]) => ({
      dimension,
      value,
      level: 1,
    })),
    ...groups.map((value, index) => ({ dimension: 'proxyGroup', value, level: index + 1 })),
  ] as (Condition & { level: number })[]
}

function startsOf(entries: Entry[], slices: number): number[] {
  if (entries.length === 0) return []
  const [first, last] = [entries[0]!.at, entries.at(-1)!.at]
  return [
    ...new Set(Array.from({ length: slices }, (_, n) => first + Math.floor(((last - first) * n) / slices))),
  ]
}

/**
 * Counts a log as `diagnosis_cells` does when it does not sample, so that hundreds of scenarios need no
 * database. The scenarios that go through the real route show that the two agree.
 */
export function countCells({ entries: all, from, to }: Log): CountedCells {
  const entries = all.filter(({ at }) => at < to).sort((a, b) => a.at - b.at)
  const range = entries.filter(({ at }) => at >= from)
  const history = entries.slice(0, entries.length - range.length)
  const starts = [...startsOf(history, HISTORY_SLICES), ...startsOf(range, RANGE_SLICES)]

  const cells = Object.fromEntries(
    ['slice', ...MEASURES].map((name) => [name, [] as number[]]),
  ) as CountedCells['cells']
  const values = new Map<string, Map<string | null, CountedValue>>()
  const indexes = new Map<string, number>()
  let slice = 0
  for (const entry of entries) {
    while (entry.at >= (starts[slice + 1] ?? Infinity)) {
      slice++
      indexes.clear()
    }
    const key = Object.values(entry.values).join('\n')
    let cell = indexes.get(key)
    if (cell === undefined) {
      cell = cells.slice.push(slice) - 1
      indexes.set(key, cell)
      for (const name of MEASURES) cells[name].push(0)
      for (const { dimension, value, level } of conditionsOf(entry)) {
        const known = values.get(dimension) ?? values.set(dimension, new Map()).get(dimension)!
        const counted =
          known.get(value) ?? known.set(value, { dimension, value, level, cells: [] }).get(value)!
        counted.cells.push(cell)
      }
    }
    cells.total[cell]! += entry.total
    cells.failed[cell]! += entry.failed
    if (entry.failed === 0 && entry.durationMs !== undefined) {
      cells.timed[cell]!++
      cells.logMs[cell]! += Math.log1p(entry.durationMs)
    }
    if (entry.failed === 0 && entry.itemCount !== undefined) {
      cells.counted[cell]!++
      cells.empty[cell]! += Number(entry.itemCount === 0)
      cells.logItems[cell]! += Math.log1p(entry.itemCount)
    }
  }

  const iso = (time: number): string => new Date(time).toISOString()
  return {
    from: iso(from),
    to: iso(to),
    total: range.reduce((sum, entry) => sum + entry.total, 0),
    failed: range.reduce((sum, entry) => sum + entry.failed, 0),
    failureShare: 1,
    successShare: 1,
    historyShare: 1,
    edges: [...starts, ...entries.slice(-1).map(({ at }) => at)].map(iso),
    cells,
    values: [...values.values()]
      .flatMap((known) => [...known.values()])
      .filter((value) => value.cells.reduce((sum, cell) => sum + cells.total[cell]!, 0) >= MIN_ENTRIES),
  }
}
