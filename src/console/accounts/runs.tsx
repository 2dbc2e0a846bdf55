import { NativeSelect } from '@mantine/core'
import { useQuery } from '@tanstack/react-query'
import { CalendarClock } from 'lucide-react'
import { type ReactNode, useState } from 'react'
import type { OperationRuns } from '../../client/accounts.ts'
import type { Alert } from '../../client/alerts.ts'
import { ops } from '../backend.ts'
import { RunsChart } from '../charts/runs-chart.tsx'
import { dayAndClock, duration, label, percent } from '../format.ts'
import { Panel } from '../ui/panel.tsx'
import { Empty, Loaded } from '../ui/states.tsx'

type Run = OperationRuns['runs'][number]

interface Measure {
  name: string
  usual: 'failureRate' | 'itemsPerRun' | 'durationMs'
  of(run: Run): number | null
  format(value: number): string
  /** The kind of alert that is about it. */
  kind: string
  top?: number
}

const DAY = 86_400_000
const LEAST_DAYS = 7
/** A slow schedule is shown for as long as this many runs take. */
const LEAST_RUNS = 14
const MOST_DAYS = 120

const MEASURES: Measure[] = [
  {
    name: 'Failures',
    usual: 'failureRate',
    of: ({ failed, total }) => (total > 0 ? (100 * failed) / total : null),
    format: (value) => (Number.isInteger(value) ? `${value}%` : percent(value)),
    kind: 'Failing',
    top: 100,
  },
  {
    name: 'Items',
    usual: 'itemsPerRun',
    of: (run) => run.itemsPerRun,
    format: (value) => value.toLocaleString('en-US', { maximumFractionDigits: 1 }),
    kind: 'LowYield',
  },
  { name: 'Duration', usual: 'durationMs', of: (run) => run.durationMs, format: duration, kind: 'Slow' },
]

const CADENCES: Record<NonNullable<OperationRuns['usual']['cadence']>, string> = {
  continuous: 'It usually runs all the time.',
  hourly: 'It usually runs each hour.',
  nightly: 'It usually runs once a day.',
  weekly: 'It usually runs once a week.',
  'office hours': 'It usually runs in office hours.',
  periodic: 'It usually runs at fixed times.',
  irregular: 'It keeps no fixed schedule.',
}

function Charts({ operation, alerts }: { operation: OperationRuns; alerts: Alert[] }): ReactNode {
  const { operationType, runs, usual, dueAt } = operation
  function unusualSince(kind: string): number | undefined {
    const since = alerts.find((one) => one.kind === kind && one.details.operationType === operationType)
      ?.details.since
    const first = runs.find((run) => Date.parse(run.endedAt) >= Date.parse(String(since)))
    return first && Date.parse(first.startedAt)
  }

  const now = Date.now()
  const times = runs.map((run) => Date.parse(run.startedAt))
  const from = Math.max(times[0] ?? 0, Math.min(now - LEAST_DAYS * DAY, times.at(-LEAST_RUNS) ?? 0))
  const to = Math.max(now, ...times)
  const shown = runs.filter((run) => Date.parse(run.startedAt) >= from)
  const overdueSince = dueAt && Date.parse(dueAt) < now ? Date.parse(dueAt) : undefined
  return (
    <>
      <p className="runs-note small">
        {usual.cadence ? CADENCES[usual.cadence] : 'Its schedule is not known yet.'}{' '}
        {overdueSince && (
          <span className="strong swatch" data-tone="warn">
            Overdue since {dayAndClock(overdueSince)}.
          </span>
        )}{' '}
        <span className="muted">A dot is an hour in which it ran, and the dashed line is its usual.</span>
      </p>
      <div className="runs">
        {MEASURES.map(({ of, kind, usual: key, ...measure }) => {
          const points = shown.map((run) => ({ time: Date.parse(run.startedAt), value: of(run) }))
          const last = points.findLast(({ value }) => value !== null)?.value
          if (last == null) return null
          return (
            <figure key={key}>
              <figcaption className="small">
                <span className="strong">
                  {measure.name}: {measure.format(last)}
                </span>{' '}
                <span className="muted">
                  {usual[key] === null ? 'with no usual yet' : `usually ${measure.format(usual[key])}`}
                </span>
              </figcaption>
              <RunsChart
                {...measure}
                points={points}
                unusualSince={unusualSince(kind)}
                usual={usual[key]}
                range={[from - (to - from) / 50, to]}
                overdueSince={overdueSince}
              />
            </figure>
          )
        })}
      </div>
    </>
  )
}

const totalOf = ({ runs }: OperationRuns): number => runs.reduce((sum, run) => sum + run.total, 0)

/** An account's runs against its usual. It opens on an operation that has an open alert, or else on the busiest. */
export function Runs({ accountId, alerts }: { accountId: string; alerts: Alert[] }): ReactNode {
  const [chosen, choose] = useState<string>()
  const query = useQuery({
    queryKey: ['accounts', 'runs', accountId],
    queryFn: () => ops.accounts.runs(accountId, { days: MOST_DAYS }),
    refetchInterval: 60_000,
  })
  const operations = (query.data?.items ?? [])
    .filter(({ runs }) => runs.length > 0)
    .toSorted((a, b) => totalOf(b) - totalOf(a))
  const wanted = chosen ?? alerts.map(({ details }) => details.operationType).find(Boolean)
  const shown = operations.find((one) => one.operationType === wanted) ?? operations[0]
  const aside =
    operations.length > 1 ? (
      <NativeSelect
        aria-label="Operation"
        size="xs"
        value={shown?.operationType}
        onChange={(event) => choose(event.target.value)}
        data={operations.map((one) => ({ value: one.operationType, label: label(one.operationType) }))}
      />
    ) : (
      shown && <span className="legend">{label(shown.operationType)}</span>
    )
  return (
    <Panel title="Runs against its usual" aside={aside}>
      <Loaded query={query} lines={5}>
        {() =>
          shown ? (
            <Charts operation={shown} alerts={alerts} />
          ) : (
            <Empty icon={CalendarClock} title="No recent runs">
              A run appears here within a minute of being logged.
            </Empty>
          )
        }
      </Loaded>
    </Panel>
  )
}
