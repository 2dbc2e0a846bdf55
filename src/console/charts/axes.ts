import type { XAxisProps } from 'recharts'
import { clock, day } from '../format.ts'
import { isMidnight, timeTicks } from './time-ticks.ts'

export const AXIS = { axisLine: false, tickLine: false, tick: { fill: 'var(--muted)' } }

export function timeAxis(from: number, to: number): XAxisProps {
  return {
    ...AXIS,
    type: 'number',
    domain: [from, to],
    ticks: timeTicks(from, to),
    tickFormatter: (time: number) => (isMidnight(time) ? day(time) : clock(time)),
    tickMargin: 8,
    minTickGap: 20,
  }
}
