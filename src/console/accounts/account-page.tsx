import { Button } from '@mantine/core'
import { useQuery } from '@tanstack/react-query'
import { CircleCheck, LifeBuoy, MessageSquareText, Pause, Play, ScrollText } from 'lucide-react'
import type { ReactNode } from 'react'
import type { AccountDetails, Session } from '../../client/accounts.ts'
import { AlertList } from '../alerts/alert-list.tsx'
import { useIsAdminOf } from '../auth/viewer.ts'
import { ops } from '../backend.ts'
import { count, countOf, label } from '../format.ts'
import { Findings } from '../overview/findings.tsx'
import { EmptyFieldsTable, YieldTable } from '../overview/yield.tsx'
import { href } from '../route.ts'
import { PlatformName } from '../scope/lookups.tsx'
import { OrganizationName } from '../scope/organizations.tsx'
import { useScope } from '../scope/scope.ts'
import { AppliedTags } from '../scope/tag-filter.tsx'
import { Ago, Emblem } from '../ui/marks.tsx'
import { Page } from '../ui/page.tsx'
import { Figure, Panel } from '../ui/panel.tsx'
import { Loaded } from '../ui/states.tsx'
import { UntilMenu } from '../ui/until-menu.tsx'
import { AccountErrors } from './account-errors.tsx'
import { type Advice, adviceFor } from './advice.ts'
import { GradeTag, LoginTiles } from './grade.tsx'
import { HealthTag } from './health.tsx'
import { Runs } from './runs.tsx'

function WhatToDo({ tone, verdict, steps }: Advice): ReactNode {
  return (
    <section className="advice" data-tone={tone} aria-label="What to do">
      <Emblem icon={tone === 'good' ? CircleCheck : LifeBuoy} tone={tone} />
      <div>
        <h2 className="toned">{verdict}</h2>
        <ol>
          {steps.map((step) => (
            <li key={step}>{step}</li>
          ))}
        </ol>
      </div>
    </section>
  )
}

function PauseButton({
  account: { id, organizationId, pausedUntil },
}: {
  account: AccountDetails
}): ReactNode {
  if (!useIsAdminOf(organizationId)) return null
  return (
    <UntilMenu
      verbs={['Pause', 'Resume']}
      effect="No alerts. Its scraper is not stopped"
      isOn={pausedUntil !== null}
      start={(body) => ops.accounts.pause(id, body)}
      end={() => ops.accounts.resume(id)}
      leftSection={pausedUntil ? <Play size={16} /> : <Pause size={16} />}
    />
  )
}

function Condition({ account }: { account: AccountDetails }): ReactNode {
  const accountId = account.id
  const open = useQuery({
    queryKey: ['alerts', 'of account', accountId],
    queryFn: () => ops.alerts.list({ accountId, state: 'open' }),
  })
  const alerts = open.data?.items ?? []
  const advice = adviceFor(account)
  return (
    <>
      {/* A slow account is still OK, but there is something to do. */}
      {(advice.tone !== 'good' || alerts.length === 0) && <WhatToDo {...advice} />}
      {alerts.length > 0 && (
        <Panel title="Open alerts">
          <AlertList alerts={alerts} inFull />
        </Panel>
      )}
      <Runs accountId={accountId} alerts={alerts} />
    </>
  )
}

function Scores({ account, session }: { account: AccountDetails; session: Session }): ReactNode {
  const { last100, lastLoginAt } = account
  const score = (
    <>
      {session.stabilityScore.toFixed(2)} <GradeTag session={session} />
    </>
  )
  return (
    <div className="panel">
      <dl className="figures">
        <Figure
          name="Score"
          value={score}
          note={`${count(session.successLoginCount)} of ${countOf(session.totalLoginCount, 'login')}`}
        />
        <Figure
          name="Recent score"
          value={last100.score?.toFixed(2) ?? '–'}
          note={`${last100.successes} of the last ${last100.attempts}`}
        />
        <Figure
          name="Failed in a row"
          value={count(session.consecutiveFailures)}
          note={session.needsRefresh ? 'The session needs a refresh' : 'No refresh is needed'}
        />
        <Figure
          name="Last good login"
          value={lastLoginAt ? <Ago time={lastLoginAt} /> : 'Never'}
          note={`${label(session.authType)} login`}
        />
      </dl>
    </div>
  )
}

function RecentYield({ account: { recentYield } }: { account: AccountDetails }): ReactNode {
  if (recentYield.length === 0) return null
  const fields = recentYield.flatMap(({ operationType, emptyFields }) =>
    emptyFields.map((field) => ({ operationType, ...field })),
  )
  const aside = <span className="legend">In its last 100 successes</span>
  return (
    <div className="panel-row">
      <Panel title="Yield" aside={aside}>
        <YieldTable lines={recentYield} />
      </Panel>
      <Panel title="Empty fields" aside={aside}>
        <EmptyFieldsTable lines={fields} />
      </Panel>
    </div>
  )
}

function Details({ account }: { account: AccountDetails }): ReactNode {
  const scope = useScope()
  const { id: accountId, session } = account
  const subtitle = (
    <>
      <HealthTag health={account.health} /> <OrganizationName id={account.organizationId} /> on{' '}
      <PlatformName id={account.platform} />
      {account.lastSuccessAt && (
        <>
          {' '}
          · last success <Ago time={account.lastSuccessAt} />
        </>
      )}
    </>
  )
  const links = (
    <>
      <AppliedTags />
      <Button
        component="a"
        variant="default"
        leftSection={<ScrollText size={16} />}
        href={scope.link('/logs', { accountId })}
      >
        Its logs
      </Button>
      <Button
        component="a"
        variant="default"
        leftSection={<MessageSquareText size={16} />}
        href={href('/reviews', { ...scope.tenant, accountId })}
      >
        Its reviews
      </Button>
      <PauseButton account={account} />
    </>
  )
  return (
    <Page title={account.externalId} subtitle={subtitle} controls={links}>
      <Condition account={account} />
      {session && (
        <>
          <Scores account={account} session={session} />
          <Panel title="Last ten logins" aside={<span className="legend">Oldest first</span>}>
            <LoginTiles session={session} />
          </Panel>
        </>
      )}
      <RecentYield account={account} />
      <div className="panel-row">
        <AccountErrors account={account} />
        <Findings accountId={accountId} />
      </div>
    </Page>
  )
}

export function AccountPage({ id }: { id: string }): ReactNode {
  const account = useQuery({
    queryKey: ['accounts', 'one', id],
    queryFn: () => ops.accounts.get(id),
    refetchInterval: 30_000,
  })
  if (account.data) return <Loaded query={account}>{(data) => <Details account={data} />}</Loaded>
  return (
    <Page title="Account">
      <div className="panel">
        <Loaded query={account} lines={8}>
          {() => null}
        </Loaded>
      </div>
    </Page>
  )
}
