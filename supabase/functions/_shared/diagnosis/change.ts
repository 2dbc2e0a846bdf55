import type { Change } from '../contract/diagnosis.ts'
import type { Cause } from './cause.ts'
import { cellsDuring, cellsWithAll, type Measure, sumOver, type Table } from './cells.ts'
import { percentage } from './percent.ts'

export type ChangeFigures = Pick<Change, 'total' | 'observed' | 'usual' | 'beganAt' | 'beganInRange'>

/** The figures of a change in latency, volume or yield. They come from the cells, so a sample makes them estimates. */
export function measureChange(table: Table, cause: Cause): ChangeFigures {
  const { counted, rangeSlice, lastSlice } = table
  const { first } = cause.period!
  const cells = cellsWithAll(table, cause.values)
  const since = cellsDuring(table, cells, { first, last: lastSlice })
  const before = cellsDuring(table, cells, { first: 0, last: first - 1 })
  const sum = (measure: Measure, over: Int32Array): number => sumOver(counted.cells[measure], over)
  const estimate = (measure: Measure): number => {
    const inRange = sum(measure, cellsDuring(table, since, { first: rangeSlice, last: lastSlice }))
    return Math.round(
      (inRange + (sum(measure, since) - inRange) / counted.historyShare) / counted.successShare,
    )
  }
  const onset = { beganAt: counted.edges[first]!, beganInRange: first >= rangeSlice }

  if (cause.signal === 'volume') {
    const total = Math.round((cause.harm * (1 - cause.rate)) / cause.rate)
    return { ...onset, total, observed: total, usual: total + Math.round(cause.harm) }
  }
  if (cause.signal === 'yield') {
    const rates = { observed: percentage(cause.rate), usual: percentage(cause.usualRate) }
    return { ...onset, total: estimate('counted'), ...rates }
  }
  const typicalMs = (over: Int32Array): number =>
    Math.round(Math.expm1(sum('logMs', over) / sum('timed', over)))
  // A release has no past of its own.
  const past =
    sum('timed', before) > 0 ? before : cellsDuring(table, table.everyCell, { first: 0, last: first - 1 })
  return { ...onset, total: estimate('timed'), observed: typicalMs(since), usual: typicalMs(past) || null }
}
