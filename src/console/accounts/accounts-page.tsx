import { KeyRound } from 'lucide-react'
import type { ReactNode } from 'react'
import type { Account } from '../../client/accounts.ts'
import type { Input } from '../../client/route.ts'
import { ops } from '../backend.ts'
import { label } from '../format.ts'
import { useRoute } from '../route.ts'
import { PlatformFilter, PlatformName } from '../scope/lookups.tsx'
import { OrganizationName } from '../scope/organizations.tsx'
import { useScope } from '../scope/scope.ts'
import { NoMatch, SearchFilter, SelectFilter } from '../ui/filters.tsx'
import { Ago, Meter } from '../ui/marks.tsx'
import { Page } from '../ui/page.tsx'
import { Paged, usePagedList } from '../ui/paged.tsx'
import { Empty } from '../ui/states.tsx'
import { type Column, Table } from '../ui/table.tsx'
import { GRADES, GradeTag, gradeOf, LoginStrip } from './grade.tsx'
import { HEALTHS, HealthTag } from './health.tsx'

const AUTH_TYPES = ['NORMAL', '2FA'].map((value) => ({ value, label: `${label(value)} login` }))
const HEALTH_CHOICES = Object.entries(HEALTHS).map(([value, { label }]) => ({ value, label }))
const SESSIONS = [{ value: 'true', label: 'Needs a refresh' }]

function Name({ account }: { account: Account }): ReactNode {
  const { id, externalId, platform, session } = account
  return (
    <>
      <a className="row-link strong" href={useScope().link(`/accounts/${id}`)}>
        {externalId}
      </a>
      <span className="clip muted small">
        {session?.needsRefresh && (
          <span className="strong toned" data-tone="bad">
            Needs a refresh ·{' '}
          </span>
        )}
        <PlatformName id={platform} />
        {session?.authType === '2FA' && ' · 2FA'}
      </span>
    </>
  )
}

function Score({ account: { session } }: { account: Account }): ReactNode {
  if (!session) return null
  return (
    <span className="rate">
      <span>{session.stabilityScore.toFixed(2)}</span>
      <Meter value={session.stabilityScore} tone={gradeOf(session).tone} />
    </span>
  )
}

const COLUMNS: Column<Account>[] = [
  { name: 'Account', cell: (account) => <Name account={account} /> },
  {
    name: 'Organization',
    cell: (account) => (
      <span className="muted">
        <OrganizationName id={account.organizationId} />
      </span>
    ),
    width: 140,
    from: 'desktop',
  },
  { name: 'Health', cell: ({ health }) => <HealthTag health={health} />, width: 88, phoneWidth: 76 },
  {
    name: 'Last success',
    cell: ({ lastSuccessAt }) => (lastSuccessAt ? <Ago time={lastSuccessAt} /> : '–'),
    width: 112,
    phoneWidth: 100,
  },
  { name: 'Grade', cell: ({ session }) => <GradeTag session={session} />, width: 104, from: 'tablet' },
  { name: 'Score', cell: (account) => <Score account={account} />, width: 124, from: 'desktop' },
  {
    name: 'Failed in a row',
    cell: ({ session }) => session?.consecutiveFailures || '–',
    width: 108,
    numeric: true,
    from: 'desktop',
  },
  {
    name: 'Last logins',
    cell: ({ session }) => session && <LoginStrip session={session} />,
    width: 136,
    numeric: true,
    from: 'tablet',
  },
]

function NoAccounts(): ReactNode {
  const none = (
    <Empty icon={KeyRound} tone="accent" title="No accounts yet">
      An account is a login at a review platform. Add one with <code>reviewops account add</code> or the
      client's <code>accounts.create</code>.
    </Empty>
  )
  return (
    <NoMatch
      params={['q', 'health', 'grade', 'authType', 'needsRefresh', 'platform']}
      title="No accounts match"
      otherwise={none}
    />
  )
}

export function AccountsPage(): ReactNode {
  const { q, health, grade, authType, needsRefresh } = useRoute().params
  // The API judges what the URL holds, and names a value that it cannot use.
  const query = {
    ...useScope().tenant,
    q,
    health,
    grade,
    authType,
    needsRefresh,
    order: 'worst',
  } as Input<'GET api/accounts'>
  const list = usePagedList(['accounts', 'list', query], (page) => ops.accounts.list({ ...query, ...page }))
  return (
    <Page title="Accounts" subtitle="Worst first, by their health and then their logins">
      <div className="controls">
        <SearchFilter param="q" name="Search accounts" />
        <PlatformFilter />
        <SelectFilter param="health" name="Health" all="Any health" choices={HEALTH_CHOICES} />
        <SelectFilter param="grade" name="Grade" all="All grades" choices={[...GRADES]} />
        <SelectFilter param="authType" name="Auth type" all="All auth types" choices={AUTH_TYPES} />
        <SelectFilter param="needsRefresh" name="Session" all="All sessions" choices={SESSIONS} />
      </div>
      <div className="panel">
        <Paged list={list} empty={<NoAccounts />}>
          {(accounts) => <Table name="Accounts" columns={COLUMNS} rows={accounts} keyOf={({ id }) => id} />}
        </Paged>
      </div>
    </Page>
  )
}
