import type { UseQueryResult } from '@tanstack/react-query'
import type { ReactNode } from 'react'
import type { Overview } from '../../client/reports.ts'
import { Legend, type Series, TimeChart } from '../charts/time-chart.tsx'
import { burstCeiling, coarsen, stepsOf } from '../charts/timeline.ts'
import { count, duration, mean, percent } from '../format.ts'
import { Panel } from '../ui/panel.tsx'
import { Loaded } from '../ui/states.tsx'

interface ChartProps {
  overview: UseQueryResult<Overview>
}

/** More steps than this make a rate jumpy and bars thin. */
const MOST_STEPS = 60

const SUCCESS: Series[] = [{ key: 'successRate', name: 'Success rate', tone: 'good' }]
const YIELD: Series[] = [{ key: 'itemsPerRun', name: 'Items per run', tone: 'accent' }]
const LATENCY: Series[] = [
  { key: 'p50Ms', name: 'Median', tone: 'accent' },
  { key: 'p95Ms', name: 'p95', tone: 'warn' },
]
const VOLUME: Series[] = [
  { key: 'failed', name: 'Failed', tone: 'bad' },
  { key: 'succeeded', name: 'Succeeded', tone: 'accent' },
]

/** Five even marks that end at 100%, starting no lower than the data needs. */
function rateTicks(lowest: number): number[] {
  const gap = [1, 2, 5, 10].find((candidate) => 100 - 4 * candidate <= lowest) ?? 25
  return [4, 3, 2, 1, 0].map((below) => 100 - below * gap)
}

function axisPercent(value: number): string {
  return Number.isInteger(value) ? `${value}%` : percent(value)
}

export function SuccessChart({ overview }: ChartProps): ReactNode {
  return (
    <Panel
      title="Success rate"
      aside={
        <span className="legend" data-from="tablet">
          Drag to zoom in
        </span>
      }
    >
      <Loaded query={overview} lines={5}>
        {({ timeline, range }) => {
          const steps = coarsen(stepsOf(timeline, range), MOST_STEPS)
          const ticks = rateTicks(Math.min(...steps.map((step) => step.successRate ?? 100)))
          return (
            <TimeChart
              name="Success rate over time"
              shape="lines"
              steps={steps}
              series={SUCCESS}
              format={axisPercent}
              ticks={ticks}
            />
          )
        }}
      </Loaded>
    </Panel>
  )
}

export function LatencyChart({ overview }: ChartProps): ReactNode {
  return (
    <Panel title="Latency" aside={<Legend series={LATENCY} />}>
      <Loaded query={overview} lines={5}>
        {({ timeline, range }) => (
          <TimeChart
            name="Latency over time"
            shape="lines"
            steps={stepsOf(timeline, range)}
            series={LATENCY}
            format={duration}
          />
        )}
      </Loaded>
    </Panel>
  )
}

export function YieldChart({ overview }: ChartProps): ReactNode {
  return (
    <Panel title="Items per run">
      <Loaded query={overview} lines={5}>
        {({ timeline, range }) => (
          <TimeChart
            name="Items per run over time"
            shape="lines"
            steps={coarsen(stepsOf(timeline, range), MOST_STEPS)}
            series={YIELD}
            format={mean}
          />
        )}
      </Loaded>
    </Panel>
  )
}

export function VolumeChart({ overview }: ChartProps): ReactNode {
  return (
    <Panel title="Traffic" aside={<Legend series={VOLUME} />}>
      <Loaded query={overview} lines={5}>
        {({ timeline, range }) => {
          const steps = coarsen(stepsOf(timeline, range), MOST_STEPS)
          return (
            <TimeChart
              name="Operations over time"
              shape="bars"
              steps={steps}
              series={VOLUME}
              ceiling={burstCeiling(steps)}
              format={count}
            />
          )
        }}
      </Loaded>
    </Panel>
  )
}
