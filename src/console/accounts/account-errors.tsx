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

function failuresIn(groups: ErrorMessageGroup[]): number {
  return groups.reduce((sum, group) => sum + group.failed, 0)
}

/** One message, whichever operations met it. `groups` has the commonest first. */
function Message({ accountId, groups }: { accountId: string; groups: ErrorMessageGroup[] }): ReactNode {
  const { errorType, example, lastSeenAt } = groups.reduce((a, b) => (a.lastSeenAt > b.lastSeenAt ? a : b))
  // It may be older than the page's range, so the link brings its own.
  const from = new Date(Date.parse(lastSeenAt) - 30 * DAY).toISOString()
  const failures = useScope().link('/logs', { accountId, errorType, status: 'FAILED', from, to: undefined })
  return (
    <li className="error-group">
      <div className="controls">
        <a className="row-link" href={failures}>
          <Tag tone="bad">{label(errorType)}</Tag>
        </a>
        <span className="small">
          {countOf(failuresIn(groups), 'time')}, last <Ago time={lastSeenAt} />
        </span>
      </div>
      {example && <p className="mono prose">{example}</p>}
      <p className="muted small">{groups.map((group) => label(group.operationType)).join(' · ')}</p>
    </li>
  )
}

export function AccountErrors({ account }: { account: AccountDetails }): ReactNode {
  const sampled = account.errors[0]?.sampled
  const byMessage = Map.groupBy(account.errors, (group) => `${group.errorType} ${group.pattern}`)
  const messages = [...byMessage].toSorted(([, a], [, b]) => failuresIn(b) - failuresIn(a))
  return (
    <Panel
      title="Errors"
      aside={sampled && <span className="legend">Commonest in its last {countOf(sampled, 'failure')}</span>}
    >
      {sampled ? (
        <ul className="rows">
          {messages.slice(0, SHOWN).map(([key, groups]) => (
            <Message key={key} accountId={account.id} groups={groups} />
          ))}
        </ul>
      ) : (
        <Empty icon={CircleCheck} tone="good" title="No errors" />
      )}
    </Panel>
  )
}
