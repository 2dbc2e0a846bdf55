import type { Totals } from '../../client/reports.ts'
import { count } from '../terminal/format.ts'
import type { Column } from '../terminal/table.ts'

type Yield = Pick<Totals, 'countedRuns' | 'itemCount' | 'itemsPerRun' | 'emptyRuns'> & {
  operationType: string
}

export const YIELD: Column<Yield>[] = [
  ['operation', (line) => line.operationType],
  ['runs', (line) => count(line.countedRuns), 'right'],
  ['items', (line) => count(line.itemCount), 'right'],
  ['per run', (line) => line.itemsPerRun?.toFixed(1), 'right'],
  ['returned nothing', (line) => count(line.emptyRuns), 'right'],
]
