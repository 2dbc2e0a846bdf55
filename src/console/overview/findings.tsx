import { Button } from '@mantine/core'
import { useDisclosure } from '@mantine/hooks'
import { useQuery } from '@tanstack/react-query'
import { CircleCheck, Shuffle } from 'lucide-react'
import type { ReactNode } from 'react'
import type { Diagnosis, Finding, Incident } from '../../client/reports.ts'
import { AccountName } from '../accounts/account-name.tsx'
import { ops } from '../backend.ts'
import { between, count, countOf, dayAndClock, label, percent } from '../format.ts'
import type { Params } from '../route.ts'
import { useScope } from '../scope/scope.ts'
import { Ago, Meter, MoreLink, Tag } from '../ui/marks.tsx'
import { Panel } from '../ui/panel.tsx'
import { Empty, Loaded } from '../ui/states.tsx'

const SHOWN = 3

/** A finding's dimensions are named as the log filters are. */
function filterOf(finding: Finding): Params {
  const conditions = finding.and ? [finding, finding.and] : [finding]
  return Object.fromEntries(conditions.map(({ dimension, value }) => [dimension, value ?? undefined]))
}

function Timing({ incident }: { incident: Incident }): ReactNode {
  const { beganAt, beganInRange, endedAt } = incident
  if (endedAt) {
    return (
      <Tag>
        Ended <Ago time={endedAt} />
      </Tag>
    )
  }
  if (!beganInRange) return <Tag tone="bad">Throughout</Tag>
  return (
    <Tag tone="bad">
      Began <Ago time={beganAt} />
    </Tag>
  )
}

/** The API's own sentence repeats what the row shows, and gives its times in UTC. */
function describe({ failed, total, beganAt, beganInRange, endedAt, shareOfFailures }: Incident): string {
  let period = beganInRange ? ` since ${dayAndClock(beganAt)}` : ''
  if (endedAt) period = beganInRange ? ` ${between(beganAt, endedAt)}` : ` until ${dayAndClock(endedAt)}`
  return `${count(failed)} of ${count(total)} failed${period}. It explains ${percent(shareOfFailures)} of all failures.`
}

interface CauseProps {
  title: string
  incident: Incident & Partial<Pick<Finding, 'lookalikes'>>
  filter: Params
  /** What it is compared with. */
  rest?: string
}

function Cause({ title, incident, filter, rest = 'elsewhere' }: CauseProps): ReactNode {
  const scope = useScope()
  const { usualError, failureRate, restFailureRate, lookalikes = [] } = incident
  return (
    <li className="finding">
      <div>
        <div className="controls">
          <h3 className="prose">{title}</h3>
          <Timing incident={incident} />
        </div>
        <p className="small">{describe(incident)}</p>
        <p className="muted small clip" title={usualError.example ?? undefined}>
          Usually <span className="strong">{label(usualError.errorType)}</span>
          {usualError.example && `: ${usualError.example}`}
        </p>
        {lookalikes.map((other) => (
          <p key={other.dimension} className="muted small prose">
            {other.dimension === 'accountId' ? (
              <AccountName id={other.value ?? ''} />
            ) : (
              (other.value ?? 'Having no proxy')
            )}{' '}
            covers the same operations, so it could be the cause instead.
          </p>
        ))}
      </div>
      <div className="contrast">
        <Meter value={failureRate} tone="bad" />
        <span className="strong toned" data-tone="bad">
          {percent(failureRate)} fail here
        </span>
        <Meter value={restFailureRate} tone="neutral" />
        <span className="muted">
          {percent(restFailureRate)} {rest}
        </span>
        <MoreLink href={scope.link('/logs', { ...filter, status: 'FAILED' })}>See the failures</MoreLink>
      </div>
    </li>
  )
}

function Causes({ diagnosis, filter }: { diagnosis: Diagnosis; filter: Params }): ReactNode {
  const [showsAll, { toggle }] = useDisclosure()
  const { items, outages, total, failed } = diagnosis
  if (failed === 0) {
    return <Empty icon={CircleCheck} tone="good" title="Nothing has failed in this range" />
  }
  if (items.length + outages.length === 0) {
    return (
      <Empty icon={Shuffle} title="Nothing stands out">
        {count(failed)} of {countOf(total, 'operation')} failed, and no proxy, account, operation, platform,
        auth type or user agent explains them.
      </Empty>
    )
  }
  const causes = [
    ...items.map((finding) => (
      <Cause
        key={finding.sentence}
        title={finding.label}
        incident={finding}
        filter={{ ...filter, ...filterOf(finding) }}
      />
    )),
    ...outages.map((outage) => (
      <Cause
        key={outage.beganAt}
        title="Everything failed more at once"
        rest="otherwise"
        incident={outage}
        filter={{ ...filter, from: outage.beganAt, to: outage.endedAt ?? undefined }}
      />
    )),
  ]
  return (
    <>
      <ol className="rows findings">{showsAll ? causes : causes.slice(0, SHOWN)}</ol>
      {causes.length > SHOWN && (
        <div className="panel-footer">
          <Button variant="default" size="xs" aria-expanded={showsAll} onClick={toggle}>
            {showsAll ? 'Show fewer' : `Show ${causes.length - SHOWN} more`}
          </Button>
        </div>
      )}
    </>
  )
}

/** What explains the failures of the current scope, or of one account in it. */
export function Findings({ accountId }: { accountId?: string }): ReactNode {
  const scope = useScope()
  const diagnosis = useQuery({
    queryKey: ['reports', 'why', scope.key, accountId],
    queryFn: () => ops.reports.why({ ...scope.query(), accountId }),
    // A diagnosis reads rows, not rollups, so it is asked for less often than the other reports.
    staleTime: 60_000,
    refetchInterval: scope.key.to ? false : 300_000,
  })
  const aside = <span className="legend">{accountId ? scope.period : 'Likeliest cause first'}</span>
  return (
    <Panel title="Why it is failing" aside={aside}>
      <Loaded query={diagnosis} lines={6}>
        {(data) => <Causes diagnosis={data} filter={{ accountId }} />}
      </Loaded>
    </Panel>
  )
}
