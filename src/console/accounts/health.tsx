import type { ReactNode } from 'react'
import type { Account } from '../../client/accounts.ts'
import { Tag } from '../ui/marks.tsx'
import type { Tone } from '../ui/tone.ts'

/** Worst first. */
export const HEALTHS: Record<Account['health'], { label: string; tone: Tone; meaning: string }> = {
  FAILING: { label: 'Failing', tone: 'bad', meaning: 'More than usual' },
  SILENT: { label: 'Silent', tone: 'warn', meaning: 'A run is overdue' },
  EMPTY: { label: 'Empty', tone: 'warn', meaning: 'Brings back less' },
  OK: { label: 'OK', tone: 'good', meaning: 'Runs as usual' },
  NEW: { label: 'New', tone: 'accent', meaning: 'Too little history' },
  PAUSED: { label: 'Paused', tone: 'neutral', meaning: 'Opens no alerts' },
}

export function HealthTag({ health }: Pick<Account, 'health'>): ReactNode {
  return <Tag tone={HEALTHS[health].tone}>{HEALTHS[health].label}</Tag>
}
