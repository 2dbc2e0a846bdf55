import type { ReactNode } from 'react'
import type { OperationLine } from '../../client/reports.ts'
import { ops } from '../backend.ts'
import { count, duration, label } from '../format.ts'
import { useScope } from '../scope/scope.ts'
import { useReport } from '../scope/use-report.ts'
import { SuccessRate } from '../ui/marks.tsx'
import { Panel } from '../ui/panel.tsx'
import { Loaded } from '../ui/states.tsx'
import { type Column, Table } from '../ui/table.tsx'

export function Operations(): ReactNode {
  const scope = useScope()
  const report = useReport('operations', ops.reports.operations)
  const columns: Column<OperationLine>[] = [
    {
      name: 'Operation',
      cell: ({ operationType }) => (
        <a className="row-link strong" href={scope.link('/logs', { operationType })}>
          {label(operationType)}
        </a>
      ),
    },
    { name: 'Success', cell: (line) => <SuccessRate value={line.successRate} />, width: 68, numeric: true },
    {
      name: 'Final',
      cell: (line) => <SuccessRate value={line.finalSuccessRate} />,
      width: 64,
      phoneWidth: 76,
      numeric: true,
    },
    { name: 'Failed', cell: (line) => count(line.failed), width: 72, numeric: true, from: 'tablet' },
    { name: 'Total', cell: (line) => count(line.total), width: 88, numeric: true, from: 'tablet' },
    { name: 'p95', cell: (line) => duration(line.p95Ms), width: 84, numeric: true, from: 'tablet' },
  ]
  return (
    <Panel
      title="Success by operation"
      aside={
        <span className="legend" data-from="tablet">
          Final leaves out what was retried
        </span>
      }
    >
      <Loaded query={report} lines={7}>
        {({ items }) => (
          <Table name="Operations" columns={columns} rows={items} keyOf={(line) => line.operationType} />
        )}
      </Loaded>
    </Panel>
  )
}
