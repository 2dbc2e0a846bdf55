import type { ReactNode } from 'react'
import { CartesianGrid, Line, LineChart, ReferenceArea, ReferenceLine, Tooltip, XAxis, YAxis } from 'recharts'
import { dayAndClock } from '../format.ts'
import { AXIS, timeAxis } from './axes.ts'

export interface RunPoint {
  time: number
  value: number | null
}

interface RunsChartProps {
  name: string
  points: RunPoint[]
  usual: number | null
  format(value: number): string
  /** From then on an alert is open about this figure, and the dots are red. */
  unusualSince?: number
  range: [from: number, to: number]
  /** From then on the chart is shaded. */
  overdueSince?: number
  /** The top of the axis, if not whatever fits. */
  top?: number
}

const MANY_POINTS = 60

/** One figure of each run as a dot, over a dashed line at its usual. */
export function RunsChart({
  name,
  points,
  usual,
  format,
  unusualSince = Infinity,
  range,
  overdueSince,
  top,
}: RunsChartProps): ReactNode {
  function tip(time: unknown): ReactNode {
    const value = points.find((point) => point.time === Number(time))?.value
    if (value == null) return null
    return (
      <div className="chart-tip" role="status">
        <span className="muted">{dayAndClock(Number(time))}</span>
        <div>
          {name} <span className="strong">{format(value)}</span>
        </div>
      </div>
    )
  }

  const radius = points.length > MANY_POINTS ? 1.75 : 3.5
  const colorOf = ({ time }: RunPoint): string => (time >= unusualSince ? 'var(--bad)' : 'var(--accent)')
  return (
    <div className="chart">
      <LineChart
        responsive
        width="100%"
        height={160}
        data={points}
        aria-label={`${name} of each run`}
        margin={{ top: 8, right: 12 }}
      >
        <CartesianGrid vertical={false} stroke="var(--line)" />
        <XAxis {...timeAxis(...range)} dataKey="time" />
        <YAxis
          {...AXIS}
          width={60}
          domain={[0, top ?? 'auto']}
          allowDecimals={false}
          tickFormatter={format}
        />
        {overdueSince && (
          <ReferenceArea
            x1={Math.max(overdueSince, range[0])}
            x2={range[1]}
            fill="var(--warn)"
            fillOpacity={0.25}
          />
        )}
        {usual !== null && (
          <ReferenceLine y={usual} stroke="var(--ink)" strokeDasharray="4 4" ifOverflow="extendDomain" />
        )}
        <Line
          dataKey="value"
          stroke="none"
          isAnimationActive={false}
          dot={({ cx, cy, index, payload }) =>
            payload.value !== null && (
              <circle key={index} cx={cx} cy={cy} r={radius} fill={colorOf(payload)} />
            )
          }
          activeDot={{ r: 5, fill: 'var(--ink)', stroke: 'var(--surface)' }}
        />
        <Tooltip
          isAnimationActive={false}
          cursor={{ stroke: 'var(--muted)' }}
          content={({ label }) => tip(label)}
        />
      </LineChart>
    </div>
  )
}
