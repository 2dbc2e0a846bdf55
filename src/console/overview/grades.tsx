import { useQuery } from '@tanstack/react-query'
import { KeyRound } from 'lucide-react'
import type { ReactNode } from 'react'
import type { SessionsReport } from '../../client/reports.ts'
import { GRADES } from '../accounts/grade.tsx'
import { ops } from '../backend.ts'
import { count, countOf, label, percent } from '../format.ts'
import { useScope } from '../scope/scope.ts'
import { MoreLink } from '../ui/marks.tsx'
import { Panel } from '../ui/panel.tsx'
import { Empty, Loaded } from '../ui/states.tsx'

function Spread({ all, items }: SessionsReport): ReactNode {
  const scope = useScope()
  const counts = { STABLE: all.stable, UNSTABLE: all.unstable, CRITICAL: all.critical }
  const grades = GRADES.map((grade) => ({ ...grade, accounts: counts[grade.value] }))
  return (
    <>
      <div className="panel-body">
        <div className="spread">
          {grades.map(
            ({ value, tone, accounts }) =>
              accounts > 0 && <span key={value} data-tone={tone} style={{ flex: accounts }} />,
          )}
        </div>
        <ul className="grades">
          {grades.map((grade) => (
            <li key={grade.value}>
              <a
                className="row-link swatch"
                data-tone={grade.tone}
                href={scope.link('/accounts', { grade: grade.value })}
              >
                {grade.label}
              </a>
              <span className="muted small">{grade.scores}</span>
              <span className="strong">{count(grade.accounts)}</span>
            </li>
          ))}
        </ul>
        <p className="muted small">
          Logins that succeed:{' '}
          {items.map((line) => `${label(line.authType)} ${percent(line.successRate)}`).join(', ')}
        </p>
      </div>
      {all.needingRefresh > 0 && (
        <div className="panel-footer">
          <MoreLink href={scope.link('/accounts', { needsRefresh: 'true' })}>
            {countOf(all.needingRefresh, 'session')} to refresh
          </MoreLink>
        </div>
      )}
    </>
  )
}

export function Grades(): ReactNode {
  const { tenant } = useScope()
  const report = useQuery({
    queryKey: ['accounts', 'grades', tenant],
    queryFn: () => ops.reports.sessions(tenant),
    refetchInterval: 60_000,
  })
  return (
    <Panel title="Accounts by grade">
      <Loaded query={report}>
        {(data) =>
          data.all.accounts === 0 ? (
            <Empty icon={KeyRound} title="No account has tried to log in yet" />
          ) : (
            <Spread {...data} />
          )
        }
      </Loaded>
    </Panel>
  )
}
