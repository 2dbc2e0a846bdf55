import { CircleCheck } from 'lucide-react'
import type { ReactNode } from 'react'
import type { ErrorLine } from '../../client/reports.ts'
import { ops } from '../backend.ts'
import { count, label, percent } from '../format.ts'
import { useScope } from '../scope/scope.ts'
import { useReport } from '../scope/use-report.ts'
import { MoreLink } from '../ui/marks.tsx'
import { Panel } from '../ui/panel.tsx'
import { Empty, Loaded } from '../ui/states.tsx'
import { type Column, Table } from '../ui/table.tsx'

export function Errors(): ReactNode {
  const scope = useScope()
  const report = useReport('errors', (query) => ops.reports.errors({ ...query, limit: 7 }))
  const columns: Column<ErrorLine>[] = [
    {
      name: 'Error',
      cell: ({ errorType, operationType }) => (
        <a
          className="row-link strong wrap-on-phone"
          href={scope.link('/logs', { status: 'FAILED', errorType, operationType })}
        >
          {label(errorType)}
        </a>
      ),
    },
    { name: 'Operation', cell: (line) => label(line.operationType), width: 132 },
    { name: 'Share', cell: (line) => percent(line.share), width: 64, numeric: true, from: 'tablet' },
    { name: 'Retried', cell: (line) => count(line.retried), width: 72, numeric: true, from: 'tablet' },
    { name: 'Failed', cell: (line) => count(line.failed), width: 76, numeric: true },
  ]
  return (
    <Panel
      title={scope.preset ? `Errors of the last ${scope.preset.words}` : 'Errors'}
      aside={<MoreLink href={scope.link('/logs', { status: 'FAILED' })}>All failures</MoreLink>}
    >
      <Loaded query={report} lines={7}>
        {({ items }) =>
          items.length === 0 ? (
            <Empty icon={CircleCheck} tone="good" title="No errors" />
          ) : (
            <Table
              name="Errors"
              columns={columns}
              rows={items}
              keyOf={(line) => `${line.operationType} ${line.errorType}`}
            />
          )
        }
      </Loaded>
    </Panel>
  )
}
