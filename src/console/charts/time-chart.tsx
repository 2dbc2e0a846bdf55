import { type ReactNode, useState } from 'react'
import {
  Area,
  Bar,
  CartesianGrid,
  ComposedChart,
  ReferenceArea,
  ReferenceDot,
  Tooltip,
  XAxis,
  YAxis,
} from 'recharts'
import { between } from '../format.ts'
import { setRange } from '../scope/range-picker.tsx'
import type { Tone } from '../ui/tone.ts'
import { AXIS, timeAxis } from './axes.ts'
import type { Step } from './timeline.ts'

export interface Series {
  key: Exclude<keyof Step, 'startsAt' | 'endsAt'>
  name: string
  tone: Exclude<Tone, 'neutral'>
}

interface TimeChartProps {
  name: string
  steps: Step[]
  series: Series[]
  format(value: number): string
  shape: 'lines' | 'bars'
  /** The vertical axis, if not from zero to whatever fits. */
  ticks?: number[]
  /** A taller bar is drawn this high, with its total above it. */
  ceiling?: number
}

export function Legend({ series }: { series: Series[] }): ReactNode {
  return (
    <ul className="legend">
      {series.map(({ name, tone }) => (
        <li key={name} className="swatch" data-tone={tone}>
          {name}
        </li>
      ))}
    </ul>
  )
}

function Tip({
  step,
  series,
  format,
}: { step?: Step } & Pick<TimeChartProps, 'series' | 'format'>): ReactNode {
  if (!step) return null
  return (
    <div className="chart-tip" role="status">
      <span className="muted">{between(step.startsAt, step.endsAt)}</span>
      {series.map(({ key, name, tone }) => (
        <div key={key}>
          <span className="swatch" data-tone={tone}>
            {name}
          </span>
          <span className="strong">{step[key] === null ? 'No data' : format(step[key])}</span>
        </div>
      ))}
    </div>
  )
}

function line({ key, tone }: Series, steps: Step[], isFilled: boolean): ReactNode {
  const color = `var(--${tone})`
  // A point between two gaps has no line to show it.
  const isAlone = (index: number): boolean =>
    steps[index]?.[key] != null && steps[index - 1]?.[key] == null && steps[index + 1]?.[key] == null
  return (
    <Area
      key={key}
      dataKey={key}
      type="monotone"
      stroke={color}
      strokeWidth={1.75}
      fill={color}
      fillOpacity={isFilled ? 0.09 : 0}
      isAnimationActive={false}
      activeDot={{ stroke: 'var(--surface)' }}
      dot={({ cx, cy, index }) => isAlone(index) && <circle key={index} cx={cx} cy={cy} r={2} fill={color} />}
    />
  )
}

function bar({ key, tone }: Series): ReactNode {
  const fillOpacity = tone === 'bad' ? 1 : 0.35
  return (
    <Bar
      key={key}
      dataKey={key}
      stackId="all"
      fill={`var(--${tone})`}
      fillOpacity={fillOpacity}
      radius={1}
      maxBarSize={24}
      isAnimationActive={false}
    />
  )
}

/** Figures over time. Arrow keys read it, and dragging across it narrows the page's range. */
export function TimeChart({
  name,
  steps,
  series,
  format,
  shape,
  ticks,
  ceiling = Infinity,
}: TimeChartProps): ReactNode {
  const [drag, setDrag] = useState<[start: Step, end: Step]>()
  const stepAt = (time: unknown): Step | undefined => steps.find((step) => step.startsAt === Number(time))
  const from = steps[0]?.startsAt ?? 0
  const to = steps.at(-1)?.startsAt ?? 0

  const totalOf = ({ succeeded, failed }: Step): number => succeeded + failed
  const bursts = steps.filter((step) => totalOf(step) > ceiling)
  const drawn = steps.map((step) => {
    const scale = Math.min(1, ceiling / totalOf(step))
    return { ...step, succeeded: step.succeeded * scale, failed: step.failed * scale }
  })

  function dragTo(time: unknown, start = stepAt(time)): void {
    const end = stepAt(time)
    if (start && end) setDrag([start, end])
  }

  function zoom(): void {
    const [first, last] = drag?.toSorted((a, b) => a.startsAt - b.startsAt) ?? []
    setDrag(undefined)
    if (first && last && first !== last) setRange(new Date(first.startsAt), new Date(last.endsAt))
  }

  return (
    <div className="chart">
      <ComposedChart
        responsive
        width="100%"
        height={200}
        data={drawn}
        aria-label={name}
        margin={{ top: bursts.length > 0 ? 20 : 8, right: 8 }}
        onMouseDown={({ activeLabel }) => dragTo(activeLabel)}
        onMouseMove={({ activeLabel }) => drag && dragTo(activeLabel, drag[0])}
        onMouseUp={zoom}
        onMouseLeave={() => setDrag(undefined)}
      >
        <CartesianGrid vertical={false} stroke="var(--line)" />
        <XAxis
          {...timeAxis(from, to)}
          dataKey="startsAt"
          padding={shape === 'bars' ? { left: 14, right: 14 } : undefined}
        />
        <YAxis
          {...AXIS}
          width={60}
          allowDecimals={false}
          tickFormatter={format}
          {...(ticks && { ticks, domain: [ticks[0] ?? 0, 'auto'] })}
        />
        {series.map((one) => (shape === 'bars' ? bar(one) : line(one, steps, one === series[0])))}
        {bursts.map((step, index) => (
          <ReferenceDot
            key={step.startsAt}
            x={step.startsAt}
            y={ceiling}
            r={0}
            label={{
              value: `↑ ${format(totalOf(step))}`,
              position: 'top',
              offset: 4 + 12 * index,
              fill: 'var(--ink)',
            }}
          />
        ))}
        {drag && (
          <ReferenceArea
            x1={drag[0].startsAt}
            x2={drag[1].startsAt}
            fill="var(--accent)"
            fillOpacity={0.15}
          />
        )}
        <Tooltip
          isAnimationActive={false}
          filterNull={false}
          cursor={{ stroke: 'var(--muted)', strokeDasharray: '3 3' }}
          content={({ label }) => <Tip step={stepAt(label)} series={series} format={format} />}
        />
      </ComposedChart>
    </div>
  )
}
