import { CircleCheck } from 'lucide-react'
import type { ReactNode } from 'react'
import type { AccountDetails, ErrorMessageGroup } from '../../client/accounts.ts'
import { countOf, label } from '../format.ts'
import { useScope } from '../scope/scope.ts'
import { Ago, Tag } from '../ui/marks.tsx'
import { Panel } from '../ui/panel.tsx'
import { Empty } from '../ui/states.tsx'

const SHOWN = 6
const DAY = 86_400_000

function ErrorGroup({ accountId, group }: { accountId: string; group: ErrorMessageGroup }): ReactNode {
  const { errorType, operationType, lastSeenAt } = group
  // The group may be older than the page's range, so the link brings its own.
  const from = new Date(Date.parse(lastSeenAt) - 30 * DAY).toISOString()
  const failures = useScope().link('/logs', {
    accountId,
    errorType,
    operationType,
    status: 'FAILED',
    from,
    to: undefined,
  })
  return (
    <li className="error-group">
      <div className="controls">
        <Tag tone="bad">{label(errorType)}</Tag>
        <a className="row-link strong" href={failures}>
          {label(operationType)}
        </a>
        <span className="muted small">
          {countOf(group.failed, 'time')}, last <Ago time={lastSeenAt} />
        </span>
      </div>
      {group.example && <p className="mono muted prose">{group.example}</p>}
    </li>
  )
}

export function AccountErrors({ account }: { account: AccountDetails }): ReactNode {
  const sampled = account.errors[0]?.sampled
  return (
    <Panel
      title="Errors"
      aside={sampled && <span className="legend">Commonest in its last {countOf(sampled, 'failure')}</span>}
    >
      {sampled ? (
        <ul className="rows">
          {account.errors.slice(0, SHOWN).map((group) => (
            <ErrorGroup
              key={`${group.operationType} ${group.errorType} ${group.pattern}`}
              accountId={account.id}
              group={group}
            />
          ))}
        </ul>
      ) : (
        <Empty icon={CircleCheck} tone="good" title="No errors" />
      )}
    </Panel>
  )
}
