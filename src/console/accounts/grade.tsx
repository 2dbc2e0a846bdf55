import { Check, X } from 'lucide-react'
import type { ReactNode } from 'react'
import type { Session } from '../../client/accounts.ts'
import { clock, day, dayAndClock } from '../format.ts'
import { Tag } from '../ui/marks.tsx'
import type { Tone } from '../ui/tone.ts'

export const GRADES = [
  { value: 'STABLE', label: 'Stable', tone: 'good', scores: '80 and up' },
  { value: 'UNSTABLE', label: 'Unstable', tone: 'warn', scores: '50 to 80' },
  { value: 'CRITICAL', label: 'Critical', tone: 'bad', scores: 'under 50' },
] as const

export function gradeOf(session: Session | null): { label: string; tone: Tone } {
  return GRADES.find(({ value }) => value === session?.grade) ?? { label: 'No logins', tone: 'neutral' }
}

export function GradeTag({ session }: { session: Session | null }): ReactNode {
  const { label, tone } = gradeOf(session)
  return <Tag tone={tone}>{label}</Tag>
}

interface Attempt {
  /** Two attempts may share a time. */
  key: number
  createdAt: string
  isSuccess: boolean
}

function oldestFirst(session: Session): Attempt[] {
  return session.recentLogins
    .toReversed()
    .map(({ createdAt, status }, key) => ({ key, createdAt, isSuccess: status === 'SUCCESS' }))
}

/** The last ten logins in a table's cell. Failures are taller too, for those who cannot tell the colours. */
export function LoginStrip({ session }: { session: Session }): ReactNode {
  const attempts = oldestFirst(session)
  const successes = attempts.filter((attempt) => attempt.isSuccess).length
  return (
    <span className="login-strip" role="img" aria-label={`${successes} of ${attempts.length} succeeded`}>
      {attempts.map(({ key, isSuccess }) => (
        <span key={key} data-tone={isSuccess ? 'good' : 'bad'} />
      ))}
    </span>
  )
}

export function LoginTiles({ session }: { session: Session }): ReactNode {
  return (
    <ol className="login-tiles">
      {oldestFirst(session).map(({ key, createdAt, isSuccess }) => (
        <li key={key} title={dayAndClock(createdAt, 'medium')}>
          <span
            data-tone={isSuccess ? 'good' : 'bad'}
            role="img"
            aria-label={isSuccess ? 'Succeeded' : 'Failed'}
          >
            {isSuccess ? <Check size={16} /> : <X size={16} />}
          </span>
          <time dateTime={createdAt}>
            {clock(createdAt)}
            <span className="muted">{day(createdAt)}</span>
          </time>
        </li>
      ))}
    </ol>
  )
}
