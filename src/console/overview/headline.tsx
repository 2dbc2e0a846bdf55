import { ArrowDownRight, ArrowUpRight } from 'lucide-react'
import type { ReactNode } from 'react'
import type { Overview } from '../../client/reports.ts'
import { count, duration, mean, percent } from '../format.ts'
import { Tag } from '../ui/marks.tsx'
import { Figure } from '../ui/panel.tsx'
import type { Tone } from '../ui/tone.ts'

interface Measure {
  name: string
  key: 'successRate' | 'finalSuccessRate' | 'itemsPerRun' | 'total' | 'p50Ms' | 'p95Ms'
  format(value: number): string
  better?: 'up' | 'down'
}

const MEASURES: Measure[] = [
  { name: 'Success rate', key: 'successRate', format: percent, better: 'up' },
  { name: 'Final success rate', key: 'finalSuccessRate', format: percent, better: 'up' },
  { name: 'Items per run', key: 'itemsPerRun', format: mean, better: 'up' },
  { name: 'Operations', key: 'total', format: count },
  { name: 'Median latency', key: 'p50Ms', format: duration, better: 'down' },
  { name: 'p95 latency', key: 'p95Ms', format: duration, better: 'down' },
]

function Change({ measure, now, before }: { measure: Measure; now: number; before: number }): ReactNode {
  const isRate = measure.format === percent
  const change = isRate ? now - before : (100 * (now - before)) / before
  const from = `from ${measure.format(before)}`
  if (now === before || Math.abs(change) < 0.05) return `No change ${from}`
  if (!Number.isFinite(change)) return `Up ${from}`

  const direction = change > 0 ? 'up' : 'down'
  const Arrow = change > 0 ? ArrowUpRight : ArrowDownRight
  let tone: Tone = 'neutral'
  if (measure.better) tone = direction === measure.better ? 'good' : 'bad'
  return (
    <span className="change">
      <Tag tone={tone}>
        <Arrow size={13} role="img" aria-label={direction} />
        {Math.abs(change).toFixed(1)}
        {isRate ? ' pts' : '%'}
      </Tag>{' '}
      <span>{from}</span>
    </span>
  )
}

export function Headline({ current, previous }: Overview): ReactNode {
  // A period that was all but empty, as before a project's first week, makes every change look huge.
  const isComparable = previous.total >= current.total / 100
  return (
    <dl className="figures">
      {MEASURES.map((measure) => {
        const now = current[measure.key]
        const before = isComparable ? previous[measure.key] : null
        const note =
          now === null || before === null ? (
            'Too little to compare'
          ) : (
            <Change measure={measure} now={now} before={before} />
          )
        return (
          <Figure
            key={measure.key}
            name={measure.name}
            value={now === null ? '–' : measure.format(now)}
            note={note}
          />
        )
      })}
    </dl>
  )
}
