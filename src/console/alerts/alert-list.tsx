import { Check, Siren, TriangleAlert } from 'lucide-react'
import type { ReactNode } from 'react'
import type { Alert } from '../../client/alerts.ts'
import { label } from '../format.ts'
import { OrganizationName } from '../scope/organizations.tsx'
import { useScope } from '../scope/scope.ts'
import { Ago, Emblem } from '../ui/marks.tsx'

function Severity({ alert }: { alert: Alert }): ReactNode {
  if (alert.resolvedAt) return <Emblem icon={Check} />
  return alert.severity === 'critical' ? (
    <Emblem icon={Siren} tone="bad" />
  ) : (
    <Emblem icon={TriangleAlert} tone="warn" />
  )
}

function AlertItem({ alert, withDiagnosis }: { alert: Alert; withDiagnosis: boolean }): ReactNode {
  const scope = useScope()
  const title = label(alert.kind.replace(/(?<=[a-z])(?=[A-Z])/g, '_'))
  const { accountId } = alert.details
  return (
    <li className="alert">
      <Severity alert={alert} />
      <div>
        <p className="strong">
          {typeof accountId === 'string' ? (
            <a className="row-link" href={scope.link(`/accounts/${accountId}`)}>
              {title}
            </a>
          ) : (
            title
          )}
        </p>
        <p className="small prose">{alert.summary}</p>
        {withDiagnosis &&
          alert.diagnosis?.map(({ sentence }) => (
            <p key={sentence} className="muted small prose">
              {sentence}
            </p>
          ))}
        <p className="muted small">
          {label(alert.severity)} ·{' '}
          {alert.organizationId ? <OrganizationName id={alert.organizationId} /> : 'Whole fleet'} ·{' '}
          <Ago time={alert.openedAt} />
          {alert.resolvedAt && (
            <>
              {' '}
              · resolved <Ago time={alert.resolvedAt} />
            </>
          )}
        </p>
      </div>
    </li>
  )
}

export function AlertList({
  alerts,
  withDiagnosis = false,
}: {
  alerts: Alert[]
  withDiagnosis?: boolean
}): ReactNode {
  return (
    <ul className="rows">
      {alerts.map((alert) => (
        <AlertItem key={alert.id} alert={alert} withDiagnosis={withDiagnosis} />
      ))}
    </ul>
  )
}
