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

const SHOWN = 3

export function useOpenAlerts(): UseQueryResult<Page<Alert>> {
  const { organizationId } = useScope().tenant
  return useQuery({
    queryKey: ['alerts', 'open', organizationId],
    queryFn: () => ops.alerts.list({ organizationId, state: 'open', limit: 99 }),
  })
}

/** Reads alerts and accounts again whenever an alert or a grade changes. */
export function useAlertEvents(): void {
  const { organizationId } = useScope().tenant
  useEffect(() => {
    const subscription = ops.alerts.subscribe({ organizationId }, (event) => {
      const queryKey = [event.type === 'grade.changed' ? 'accounts' : 'alerts']
      // A burst of events shares one request.
      queries.invalidateQueries({ queryKey }, { cancelRefetch: false })
    })
    return () => void subscription.close()
  }, [organizationId])
}

export function NoAlerts({ title }: { title: string }): ReactNode {
  return (
    <Empty icon={BellOff} tone="good" title={title}>
      One opens when success falls, latency rises or an account cannot log in.
    </Empty>
  )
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
  const criticalFirst = (a: Alert, b: Alert): number => a.severity.localeCompare(b.severity)
  return (
    <Panel title="Open alerts" aside={more}>
      <Loaded query={alerts}>
        {({ items }) =>
          items.length === 0 ? (
            <NoAlerts title="No open alerts" />
          ) : (
            <AlertList alerts={items.toSorted(criticalFirst).slice(0, SHOWN)} />
          )
        }
      </Loaded>
    </Panel>
  )
}
