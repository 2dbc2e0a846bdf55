import { Waypoints } from 'lucide-react'
import type { ReactNode } from 'react'
import type { ProxyLine } from '../../client/reports.ts'
import { ops } from '../backend.ts'
import { count, duration, percent } from '../format.ts'
import { PlatformFilter } from '../scope/lookups.tsx'
import { RangePicker } from '../scope/range-picker.tsx'
import { useScope } from '../scope/scope.ts'
import { TagFilter } from '../scope/tag-filter.tsx'
import { useReport } from '../scope/use-report.ts'
import { SuccessRate } from '../ui/marks.tsx'
import { Page } from '../ui/page.tsx'
import { Empty, Loaded } from '../ui/states.tsx'
import { type Column, Table } from '../ui/table.tsx'
import { toneOfRate } from '../ui/tone.ts'

function Name({ line: { proxyUsed } }: { line: ProxyLine }): ReactNode {
  const scope = useScope()
  if (proxyUsed === null) return <span className="muted">No proxy</span>
  return (
    <a className="row-link strong wrap-on-phone" href={scope.link('/logs', { proxyUsed })}>
      {proxyUsed}
    </a>
  )
}

/** Drawn on a scale from `floor` to 100, the same for every row. */
function Interval({ line, floor }: { line: ProxyLine; floor: number }): ReactNode {
  const { successRate, successRateLow: low, successRateHigh: high } = line
  const span = (points: number): string => `${(100 * points) / (100 - floor)}%`
  return (
    <span
      className="interval"
      data-tone={toneOfRate(successRate)}
      role="img"
      aria-label={`${percent(low)} to ${percent(high)}`}
    >
      <span style={{ left: span(low - floor), width: span(high - low) }} />
      <span style={{ left: span(successRate - floor) }} />
    </span>
  )
}

function Comparison({ lines }: { lines: ProxyLine[] }): ReactNode {
  const floor = Math.min(90, Math.floor(Math.min(...lines.map((line) => line.successRateLow)) / 10) * 10)
  const all = lines[0]?.proxyCount ?? 0
  const columns: Column<ProxyLine>[] = [
    { name: 'Proxy', cell: (line) => <Name line={line} /> },
    {
      name: 'Success',
      cell: (line) => <SuccessRate value={line.successRate} />,
      width: 84,
      numeric: true,
    },
    {
      name: `Likely range, from ${floor}% to 100%`,
      cell: (line) => <Interval line={line} floor={floor} />,
      from: 'tablet',
    },
    { name: 'Total', cell: (line) => count(line.total), width: 88, numeric: true, from: 'tablet' },
    { name: 'Failed', cell: (line) => count(line.failed), width: 76, numeric: true, from: 'tablet' },
    { name: 'Retries', cell: (line) => count(line.retries), width: 80, numeric: true, from: 'desktop' },
    { name: 'Median', cell: (line) => duration(line.p50Ms), width: 88, numeric: true, from: 'desktop' },
    { name: 'p95', cell: (line) => duration(line.p95Ms), width: 96, numeric: true, from: 'tablet' },
  ]
  return (
    <>
      <Table name="Proxies" columns={columns} rows={lines} keyOf={(line) => line.proxyUsed ?? ''} />
      <p className="panel-footer">
        {all > lines.length && `The busiest ${lines.length} of ${count(all)}. `}
        Ranked by the low end of the 95% interval, so that 1 of 1 does not beat 980 of 1,000. Where two ranges
        overlap, the difference may be luck.
      </p>
    </>
  )
}

export function ProxiesPage(): ReactNode {
  const report = useReport('proxies', ops.reports.proxies)
  const controls = (
    <>
      <TagFilter />
      <PlatformFilter />
      <RangePicker />
    </>
  )
  const none = (
    <Empty icon={Waypoints} title="No operations in this range">
      Log entries with <code>proxyUsed</code>, and their proxies are compared here.
    </Empty>
  )
  return (
    <Page title="Proxies" subtitle={`${useScope().period}, best first`} controls={controls}>
      <div className="panel">
        <Loaded query={report} lines={8}>
          {({ items }) => (items.length === 0 ? none : <Comparison lines={items} />)}
        </Loaded>
      </div>
    </Page>
  )
}
