import { CircleCheck, PackageOpen } from 'lucide-react'
import type { ReactNode } from 'react'
import type { FieldLine, OperationLine } from '../../client/reports.ts'
import { ops } from '../backend.ts'
import { count, label, mean } from '../format.ts'
import { useReport } from '../scope/use-report.ts'
import { Panel } from '../ui/panel.tsx'
import { Empty, Loaded } from '../ui/states.tsx'
import { type Column, Table } from '../ui/table.tsx'

type YieldLine = Pick<
  OperationLine,
  'operationType' | 'countedRuns' | 'itemCount' | 'itemsPerRun' | 'emptyRuns'
>

const YIELD: Column<YieldLine>[] = [
  { name: 'Operation', cell: (line) => <span className="strong">{label(line.operationType)}</span> },
  { name: 'Runs', cell: (line) => count(line.countedRuns), width: 80, numeric: true, from: 'tablet' },
  { name: 'Items', cell: (line) => count(line.itemCount), width: 96, numeric: true, from: 'tablet' },
  { name: 'Per run', cell: (line) => mean(line.itemsPerRun), width: 76, numeric: true },
  {
    name: 'With no items',
    cell: ({ emptyRuns }) => (
      <span className={emptyRuns > 0 ? 'strong toned' : undefined} data-tone="warn">
        {count(emptyRuns)}
      </span>
    ),
    width: 116,
    numeric: true,
  },
]

const FIELDS: Column<FieldLine>[] = [
  { name: 'Field', cell: (line) => <span className="mono">{line.field}</span> },
  { name: 'Operation', cell: (line) => label(line.operationType), width: 136 },
  { name: 'Runs', cell: (line) => count(line.runs), width: 76, numeric: true },
]

export function YieldTable({ lines }: { lines: YieldLine[] }): ReactNode {
  const counted = lines.filter((line) => line.countedRuns > 0)
  if (counted.length === 0) {
    return (
      <Empty icon={PackageOpen} title="No items were counted">
        Return the items from <code>track</code>, or log an <code>itemCount</code>.
      </Empty>
    )
  }
  return <Table name="Yield" columns={YIELD} rows={counted} keyOf={(line) => line.operationType} />
}

export function EmptyFieldsTable({ lines }: { lines: FieldLine[] }): ReactNode {
  if (lines.length === 0) return <Empty icon={CircleCheck} tone="good" title="No empty fields" />
  return (
    <Table
      name="Empty fields"
      columns={FIELDS}
      rows={lines}
      keyOf={(line) => `${line.operationType} ${line.field}`}
    />
  )
}

export function Yield(): ReactNode {
  const report = useReport('operations', ops.reports.operations)
  return (
    <Panel title="Yield" aside={<span className="legend">Of runs that succeeded</span>}>
      <Loaded query={report} lines={3}>
        {({ items }) => <YieldTable lines={items} />}
      </Loaded>
    </Panel>
  )
}

export function EmptyFields(): ReactNode {
  const report = useReport('fields', (query) => ops.reports.fields({ ...query, limit: 7 }))
  return (
    <Panel title="Empty fields" aside={<span className="legend">In every item of a run</span>}>
      <Loaded query={report} lines={3}>
        {({ items }) => <EmptyFieldsTable lines={items} />}
      </Loaded>
    </Panel>
  )
}
