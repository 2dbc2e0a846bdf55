import type { Cause } from './cause.ts'
import { areSameCells, cellsDuring, cellsWithAll, type Table } from './cells.ts'
import type { Condition, Dimension } from './conditions.ts'

export interface Blame {
  conditions: Condition[]
  /** Other values that cover exactly the same entries, so that no count can tell them apart. */
  lookalikes: Condition[]
}

/** Where counts cannot choose between values that cover the same entries, the usual error does. */
const LIKELY_DIMENSIONS = new Map<string | undefined, Dimension>([
  ['AUTH_REQUIRED', 'accountId'],
  ['SELECTOR_NOT_FOUND', 'operationType'],
  ['NOT_FOUND', 'resourceId'],
])

/** A cause's conditions, the narrowest first, and what else they could be. */
export function blameOf(table: Table, cause: Cause, errorType?: string): Blame {
  if (cause.values.length === 0) return { conditions: [], lookalikes: [] }
  const conditions = cause.values
    .toSorted((a, b) => a.cells.length - b.cells.length || a.index - b.index)
    .map(({ condition }) => condition)
  const period = { first: cause.signal === 'volume' ? 0 : table.rangeSlice, last: table.lastSlice }
  const own = cellsDuring(table, cellsWithAll(table, cause.values), period)
  const twins = table.values
    .filter(
      (value) => !cause.values.includes(value) && areSameCells(cellsDuring(table, value.cells, period), own),
    )
    .map(({ condition }) => condition)
  // That a proxy is the only one of its group says nothing.
  const hasProxy = [...conditions, ...twins].some(({ dimension }) => dimension === 'proxyUsed')
  const hasGroup = conditions.some(({ dimension }) => dimension === 'proxyGroup')
  const lookalikes = twins.filter(({ dimension }) => dimension !== 'proxyGroup' || !(hasProxy || hasGroup))

  const likelier = lookalikes.find(({ dimension }) => dimension === LIKELY_DIMENSIONS.get(errorType))
  if (!likelier || conditions.length > 1) return { conditions, lookalikes }
  return {
    conditions: [likelier],
    lookalikes: [...conditions, ...lookalikes.filter((each) => each !== likelier)],
  }
}
