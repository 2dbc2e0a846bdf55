import { Button } from '@mantine/core'
import { useDisclosure } from '@mantine/hooks'
import { BellOff, Check, Siren, TriangleAlert } from 'lucide-react'
import type { ReactNode } from 'react'
import { diagnosisSentences } from '../../../supabase/functions/_shared/diagnosis/alert-sentences.ts'
import type { Alert } from '../../client/alerts.ts'
import { ops } from '../backend.ts'
import { label, until } from '../format.ts'
import { OrganizationName } from '../scope/organizations.tsx'
import { useScope } from '../scope/scope.ts'
import { Ago, Emblem } from '../ui/marks.tsx'
import { Paged, usePagedList } from '../ui/paged.tsx'
import { isMuted, MuteButton } from './mute.tsx'

/** Where a kind's own name says too little. */
const TITLES = new Map([
  ['Failing', 'Failing more than usual'],
  ['LowYield', 'Bringing back less'],
  ['FieldLost', 'A field is lost'],
  ['Slow', 'Slower than usual'],
])

/** These cover accounts' alerts too, beside those that count their accounts. */
const WIDE_KINDS = ['LowSuccessRate', 'HighLatency', 'IngestSilent']

function Severity({ alert }: { alert: Alert }): ReactNode {
  if (alert.resolvedAt) return <Emblem icon={Check} />
  if (isMuted(alert)) return <Emblem icon={BellOff} />
  return alert.severity === 'critical' ? (
    <Emblem icon={Siren} tone="bad" />
  ) : (
    <Emblem icon={TriangleAlert} tone="warn" />
  )
}

function Title({ alert: { kind, details } }: { alert: Alert }): ReactNode {
  const scope = useScope()
  const title = TITLES.get(kind) ?? label(kind.replace(/(?<=[a-z])(?=[A-Z])/g, '_'))
  const { accountId, shopId, accounts, platform } = details
  let href: string | undefined
  if (typeof accountId === 'string') href = scope.link(`/accounts/${accountId}`)
  else if (typeof shopId === 'string') href = scope.link('/reviews', { shopId })
  else if (accounts) href = scope.link('/accounts', typeof platform === 'string' ? { platform } : {})
  return (
    <p className="strong">
      {href ? (
        <a className="row-link" href={href}>
          {title}
        </a>
      ) : (
        title
      )}
    </p>
  )
}

function Parts({ partOf }: { partOf: string }): ReactNode {
  const list = usePagedList(['alerts', { partOf }], (page) => ops.alerts.list({ partOf, ...page }))
  return (
    <div className="alert-parts">
      <Paged list={list} empty={<p className="panel-body muted small">It covers no other alert.</p>}>
        {(alerts) => <AlertList alerts={alerts} inFull />}
      </Paged>
    </div>
  )
}

function AlertItem({ alert, inFull }: { alert: Alert; inFull: boolean }): ReactNode {
  const [showsParts, { toggle }] = useDisclosure()
  const mayHaveParts = 'accounts' in alert.details || WIDE_KINDS.includes(alert.kind)
  return (
    <li>
      <div className="alert">
        <Severity alert={alert} />
        <div>
          <Title alert={alert} />
          <p className="small prose">{alert.summary}</p>
          {inFull &&
            diagnosisSentences(alert).map((sentence) => (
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
            {isMuted(alert) && ` · muted ${until(alert.mutedUntil as string)}`}
          </p>
        </div>
        {inFull && (
          <span className="controls">
            {mayHaveParts && (
              <Button variant="default" size="xs" px="xs" aria-expanded={showsParts} onClick={toggle}>
                What it covers
              </Button>
            )}
            <MuteButton alert={alert} />
          </span>
        )}
      </div>
      {showsParts && <Parts partOf={alert.id} />}
    </li>
  )
}

/** `inFull` adds each alert's diagnosis and its buttons. */
export function AlertList({ alerts, inFull = false }: { alerts: Alert[]; inFull?: boolean }): ReactNode {
  return (
    <ul className="rows alerts">
      {alerts.map((alert) => (
        <AlertItem key={alert.id} alert={alert} inFull={inFull} />
      ))}
    </ul>
  )
}
