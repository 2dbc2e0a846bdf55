import { useQuery } from '@tanstack/react-query'
import { CircleCheck, Hourglass, type LucideIcon, Siren, TriangleAlert } from 'lucide-react'
import type { ReactNode } from 'react'
import { HEALTHS } from '../accounts/health.tsx'
import { isMuted } from '../alerts/mute.tsx'
import { useOpenAlerts } from '../alerts/open-alerts.tsx'
import { ops } from '../backend.ts'
import { count } from '../format.ts'
import { useScope } from '../scope/scope.ts'
import { Emblem } from '../ui/marks.tsx'
import { Loaded } from '../ui/states.tsx'
import type { Tone } from '../ui/tone.ts'
import { type Situation, verdictOf } from './verdict.ts'

const ICONS: Partial<Record<Tone, LucideIcon>> = { good: CircleCheck, warn: TriangleAlert, bad: Siren }

function Answer(situation: Situation): ReactNode {
  const scope = useScope()
  const { tone, title, detail } = verdictOf(situation, Date.now())
  return (
    <div className="right-now">
      <div className="verdict" data-tone={tone}>
        <Emblem icon={ICONS[tone] ?? Hourglass} tone={tone} />
        <div>
          <h2 className="toned">{title}</h2>
          <p>{detail}</p>
        </div>
      </div>
      <ul className="healths" aria-label="Accounts by health">
        {situation.items.map(({ health, accounts }) => (
          <li key={health} data-tone={accounts > 0 ? HEALTHS[health].tone : 'neutral'}>
            <a className="row-link swatch small" href={scope.link('/accounts', { health })}>
              {HEALTHS[health].label}
            </a>
            <span className={accounts > 0 ? 'figure' : 'figure muted'}>{count(accounts)}</span>
            <span className="muted small" data-from="tablet">
              {HEALTHS[health].meaning}
            </span>
          </li>
        ))}
      </ul>
    </div>
  )
}

/** Is anything wrong now? The page's range and tags do not change the answer. */
export function RightNow(): ReactNode {
  const { tenant } = useScope()
  const alerts = useOpenAlerts()
  const healths = useQuery({
    queryKey: ['accounts', 'health', tenant],
    queryFn: () => ops.accounts.health(tenant),
    refetchInterval: 60_000,
  })
  return (
    <section className="panel" aria-label="Right now">
      <Loaded query={healths} lines={3}>
        {(report) => (
          <Loaded query={alerts} lines={3}>
            {({ items, nextCursor }) => (
              <Answer
                {...report}
                alerts={items.filter((alert) => !isMuted(alert))}
                hasMoreAlerts={nextCursor !== null}
              />
            )}
          </Loaded>
        )}
      </Loaded>
    </section>
  )
}
