import type { ReactNode } from 'react'
import { noveltyOf } from '../../../supabase/functions/_shared/diagnosis/novelty.ts'
import type { Change, Finding, Incident } from '../../client/reports.ts'
import { AccountName } from '../accounts/account-name.tsx'
import { between, count, dayAndClock, duration, label, percent } from '../format.ts'
import type { Params } from '../route.ts'
import { useScope } from '../scope/scope.ts'
import { Ago, Meter, MoreLink, Tag } from '../ui/marks.tsx'

type Conditions = Finding['conditions']

/** A finding's dimensions are named as the log filters are. */
function filterOf(conditions: Conditions): Params {
  return Object.fromEntries(
    conditions.map(({ dimension, value }) => (value === null ? ['hasProxy', 'false'] : [dimension, value])),
  )
}

function Began({ time }: { time: string }): ReactNode {
  return (
    <Tag tone="bad">
      New, began <Ago time={time} />
    </Tag>
  )
}

function Lookalikes({ of }: { of: Conditions }): ReactNode {
  return of.map(({ dimension, value }) => (
    <p key={dimension + value} className="muted small prose">
      {dimension === 'accountId' ? <AccountName id={value ?? ''} /> : (value ?? 'Having no proxy')} covers the
      same operations, so it could be the cause instead.
    </p>
  ))
}

interface ContrastProps {
  /** Each is a bar's length, 0 to 100, and its words. */
  now: [number, string]
  usual: [number, string]
  children: ReactNode
}

function Contrast({ now, usual, children }: ContrastProps): ReactNode {
  return (
    <div className="contrast">
      <Meter value={now[0]} tone="bad" />
      <span className="strong toned" data-tone="bad">
        {now[1]}
      </span>
      <Meter value={usual[0]} tone="neutral" />
      <span className="muted">{usual[1]}</span>
      {children}
    </div>
  )
}

/** A finding or, with no conditions, an outage. The API's own sentence gives its times in UTC, so it is not used. */
export function FailureRow({
  incident,
  filter,
}: {
  incident: Incident & Partial<Finding>
  filter: Params
}): ReactNode {
  const scope = useScope()
  const { conditions = [], lookalikes = [], usualError, failed, total, beganAt, endedAt } = incident
  const { failureRate, usualFailureRate, restFailureRate } = incident
  const novelty = noveltyOf(incident)
  const isOutage = conditions.length === 0
  const hasOnset = usualFailureRate !== null
  const title = incident.label ?? (failed === total && !endedAt ? 'Everything fails' : 'All traffic')

  let period = hasOnset || isOutage ? ` since ${hasOnset ? '' : 'at least '}${dayAndClock(beganAt)}` : ''
  if (endedAt) period = hasOnset ? ` ${between(beganAt, endedAt)}` : ` until ${dayAndClock(endedAt)}`
  let timing =
    novelty === 'new' ? (
      <Began time={beganAt} />
    ) : (
      <Tag tone={isOutage ? 'bad' : undefined}>{novelty === 'unsteady' ? 'Unsteady' : 'Long-standing'}</Tag>
    )
  if (endedAt) {
    timing = (
      <Tag>
        Ended <Ago time={endedAt} />
      </Tag>
    )
  }
  const usual = usualFailureRate ?? restFailureRate
  const usualWords = hasOnset ? `${percent(usual)} usually` : `${percent(usual)} elsewhere`
  // The end of a range is not in it, and the last failure is.
  const to = endedAt ? new Date(Date.parse(endedAt) + 1).toISOString() : scope.key.to
  const during = hasOnset ? { range: undefined, from: beganAt, to } : {}
  return (
    <li className="finding">
      <div>
        <div className="controls">
          <h3 className="prose">{title}</h3>
          {timing}
        </div>
        <p className="small">
          {count(failed)} of {count(total)} failed{period}.
          {!isOutage && ` It explains ${percent(incident.shareOfFailures)} of all failures.`}
        </p>
        <p className="muted small clip" title={usualError.example ?? undefined}>
          Usually <span className="strong">{label(usualError.errorType)}</span>
          {usualError.example && `: ${usualError.example}`}
        </p>
        <Lookalikes of={lookalikes} />
      </div>
      <Contrast
        now={[failureRate, `${percent(failureRate)} fail here`]}
        usual={[usual, isOutage && !hasOnset ? 'No better seen' : usualWords]}
      >
        <MoreLink
          href={scope.link('/logs', { ...filter, ...filterOf(conditions), ...during, status: 'FAILED' })}
        >
          See the failures
        </MoreLink>
      </Contrast>
    </li>
  )
}

const SIGNAL_WORDS = {
  failures: { verb: 'fails more', what: 'fail', show: percent },
  latency: { verb: 'is slower', what: 'typically', show: duration },
  volume: { verb: 'has gone quiet', what: 'came', show: count },
  yield: { verb: 'brings less back', what: 'are poor', show: percent },
} satisfies Record<Change['signal'], object>

/** A change in latency, volume or yield. */
export function ChangeRow({ change, filter }: { change: Change; filter: Params }): ReactNode {
  const scope = useScope()
  const { signal, conditions, observed, total, beganAt } = change
  const usual = change.usual ?? 0
  const { verb, what, show } = SIGNAL_WORDS[signal]
  const scale = signal === 'yield' ? 1 : 100 / Math.max(observed, usual)
  const isGone = signal === 'volume'
  // What has gone has no entries since, so its link leads to the last ones that it had.
  const which = isGone ? {} : { status: 'SUCCESS', range: undefined, from: beganAt }
  return (
    <li className="finding">
      <div>
        <div className="controls">
          <h3 className="prose">
            {change.label} {verb}
          </h3>
          <Began time={beganAt} />
        </div>
        <p className="small">
          {count(total)} {isGone ? 'operations' : 'successes'} since {dayAndClock(beganAt)}.
          {signal === 'yield' &&
            ' The poor ones came back empty, short, or without fields that they usually have.'}
        </p>
        <Lookalikes of={change.lookalikes} />
      </div>
      <Contrast
        now={[observed * scale, `${show(observed)} ${what}`]}
        usual={[usual * scale, `${show(usual)} usually`]}
      >
        <MoreLink href={scope.link('/logs', { ...filter, ...filterOf(conditions), ...which })}>
          {isGone ? 'See its last entries' : 'See the entries'}
        </MoreLink>
      </Contrast>
    </li>
  )
}
