import type { ReactNode } from 'react'
import { ops } from '../backend.ts'
import { useScope } from '../scope/scope.ts'
import { Page } from '../ui/page.tsx'
import { Paged, usePagedList } from '../ui/paged.tsx'
import { Panel } from '../ui/panel.tsx'
import { AlertList } from './alert-list.tsx'
import { byUrgency, NoAlerts } from './open-alerts.tsx'

function Alerts({ title, state }: { title: string; state: 'open' | 'resolved' }): ReactNode {
  const query = { organizationId: useScope().tenant.organizationId, state, folded: true }
  const list = usePagedList(['alerts', query], (page) => ops.alerts.list({ ...query, ...page }))
  return (
    <Panel title={title}>
      <Paged list={list} empty={<NoAlerts title={`No ${state} alerts`} />}>
        {(alerts) => <AlertList alerts={state === 'open' ? alerts.toSorted(byUrgency) : alerts} inFull />}
      </Paged>
    </Panel>
  )
}

export function AlertsPage(): ReactNode {
  return (
    <Page title="Alerts" subtitle="One for each cause, as it stood when it opened">
      <Alerts title="Open" state="open" />
      <Alerts title="Resolved" state="resolved" />
    </Page>
  )
}
