import { type UseQueryResult, useQuery } from '@tanstack/react-query'
import { BellOff } from 'lucide-react'
import { type ReactNode, useEffect } from 'react'
import type { Page } from '../../../supabase/functions/_shared/contract/paging.ts'
import type { Alert } from '../../client/alerts.ts'
import { ops, queries } from '../backend.ts'
import { useScope } from '../scope/scope.ts'
import { MoreLink } from '../ui/marks.tsx'
import { Panel } from '../ui/panel.tsx'
import { Empty, Loaded } from '../ui/states.tsx'
import { AlertList } from './alert-list.tsx'
import { isMuted } from './mute.tsx'

const SHOWN = 5

export function useOpenAlerts(): UseQueryResult<Page<Alert>> {
  const { organizationId } = useScope().tenant
  return useQuery({
    queryKey: ['alerts', 'open', organizationId],
    queryFn: () => ops.alerts.list({ organizationId, state: 'open', folded: true, limit: 99 }),
    // Another person's mute, or its end, sends no event.
    refetchInterval: 60_000,
  })
}

/** Reads alerts and accounts again whenever an alert or a grade changes. */
export function useAlertEvents(): void {
  const { organizationId } = useScope().tenant
  useEffect(() => {
    const subscription = ops.alerts.subscribe({ organizationId }, (event) => {
      for (const key of event.type === 'grade.changed' ? ['accounts'] : ['alerts', 'accounts']) {
        // A burst of events shares one request.
        queries.invalidateQueries({ queryKey: [key] }, { cancelRefetch: false })
      }
    })
    return () => void subscription.close()
  }, [organizationId])
}

export function NoAlerts({ title }: { title: string }): ReactNode {
  return (
    <Empty icon={BellOff} tone="good" title={title}>
      One opens when a scraper fails more, is overdue, brings back less or is slower than usual.
    </Empty>
  )
}

/** The muted last, the critical first, and the fleet's before an organization's. */
export function byUrgency(a: Alert, b: Alert): number {
  const rank = (alert: Alert): number =>
    4 * Number(isMuted(alert)) +
    2 * Number(alert.severity !== 'critical') +
    Number(alert.organizationId !== null)
  return rank(a) - rank(b)
}

export function OpenAlerts(): ReactNode {
  const scope = useScope()
  const alerts = useOpenAlerts()
  const hidden = (alerts.data?.items.length ?? 0) - SHOWN
  const more = (
    <MoreLink href={scope.link('/alerts')}>
      {hidden > 0 ? `${hidden}${alerts.data?.nextCursor ? '+' : ''} more` : 'History'}
    </MoreLink>
  )
  return (
    <Panel title="Open alerts" aside={more}>
      <Loaded query={alerts}>
        {({ items }) =>
          items.length === 0 ? (
            <NoAlerts title="No open alerts" />
          ) : (
            <div className="in-brief">
              <AlertList alerts={items.toSorted(byUrgency).slice(0, SHOWN)} />
            </div>
          )
        }
      </Loaded>
    </Panel>
  )
}
