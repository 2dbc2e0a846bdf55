import { ArrowRight, type LucideIcon } from 'lucide-react'
import type { ReactNode } from 'react'
import { ago, dayAndClock, percent } from '../format.ts'
import { type Tone, toneOfRate } from './tone.ts'

export function Tag({ tone = 'neutral', children }: { tone?: Tone; children: ReactNode }): ReactNode {
  return (
    <span className="tag" data-tone={tone}>
      {children}
    </span>
  )
}

export function Emblem({ icon: Icon, tone = 'neutral' }: { icon: LucideIcon; tone?: Tone }): ReactNode {
  return (
    <span className="emblem" data-tone={tone}>
      <Icon size={18} />
    </span>
  )
}

/** A bar from 0 to 100. It is decoration: put the figure beside it. */
export function Meter({ value, tone }: { value: number; tone: Tone }): ReactNode {
  return (
    <span className="meter" data-tone={tone}>
      <span style={{ width: `${value}%` }} />
    </span>
  )
}

export function SuccessRate({ value }: { value: number | null }): ReactNode {
  return (
    <span className="strong toned" data-tone={value === null ? 'neutral' : toneOfRate(value)}>
      {percent(value)}
    </span>
  )
}

export function Ago({ time }: { time: string }): ReactNode {
  return (
    <time dateTime={time} title={dayAndClock(time, 'medium')}>
      {ago(time)}
    </time>
  )
}

export function MoreLink({ href, children }: { href: string; children: ReactNode }): ReactNode {
  return (
    <a className="link" href={href}>
      {children}
      <ArrowRight size={14} />
    </a>
  )
}
