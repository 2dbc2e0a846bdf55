import type { AccountDetails } from '../../client/accounts.ts'
import { countOf, until } from '../format.ts'
import type { Tone } from '../ui/tone.ts'

export interface Advice {
  tone: Tone
  verdict: string
  steps: string[]
}

const REMEDIES = new Map([
  ['AUTH_REQUIRED', 'The platform refuses its credentials. Ask the owner whether the password has changed.'],
  ['CAPTCHA', 'The platform asks for a CAPTCHA. Log in once by hand, then keep the account on one proxy.'],
  ['BLOCKED', 'A bot wall refuses it. Move it to another proxy, and check its user agent and headers.'],
  ['SERVER_ERROR', 'The platform itself is failing. See whether other accounts fail too, and wait.'],
  ['NOT_FOUND', 'What it asks for is gone. Check whether the shop was closed or its address changed.'],
  ['BAD_REQUEST', 'The platform refuses what it sends. Read its errors below, then update the scraper.'],
  ['RATE_LIMIT', 'The platform is limiting its requests. Run its jobs less often.'],
  ['PROXY', 'Its proxy fails, not its login. Move it to a healthy proxy.'],
  ['NETWORK', 'Its connections drop. Check the network and the proxy of the worker that runs it.'],
  ['TIMEOUT', 'Its pages time out. Compare the proxies, and allow more time if all are slow.'],
  [
    'SELECTOR_NOT_FOUND',
    "A page is not as the scraper expects. Open a failure's screenshot, then update the scraper.",
  ],
])

/** The error type with most failures since the last good login or, without any, overall. */
function usualErrorType({ errors, session }: AccountDetails): string | undefined {
  const lastSuccess = session?.recentLogins.find((login) => login.status === 'SUCCESS')
  const since = errors.filter(
    (group) => lastSuccess && Date.parse(group.lastSeenAt) > Date.parse(lastSuccess.createdAt),
  )
  const failures = new Map<string, number>()
  for (const { errorType, failed } of since.length > 0 ? since : errors) {
    failures.set(errorType, (failures.get(errorType) ?? 0) + failed)
  }
  return [...failures].toSorted((a, b) => b[1] - a[1])[0]?.[0]
}

function remedy(account: AccountDetails): string {
  return REMEDIES.get(usualErrorType(account) ?? '') ?? 'Read its errors below to find the cause.'
}

/** A lock-out is a way of failing that has advice of its own. */
function adviceOnHealth(account: AccountDetails): Advice | undefined {
  const { health, pausedUntil, session } = account
  if (pausedUntil) {
    const steps = [
      'Its entries are still stored, and it opens no alerts. Resume it once it should run again.',
    ]
    return { tone: 'neutral', verdict: `It is paused ${until(pausedUntil)}`, steps }
  }
  if (health === 'FAILING' && !session?.needsRefresh) {
    return { tone: 'bad', verdict: 'It fails more than usual', steps: [remedy(account)] }
  }
  if (health === 'SILENT') {
    const steps = [
      'Check that its job still runs, and that its key still works.',
      'If it was stopped on purpose, pause it.',
    ]
    return { tone: 'warn', verdict: 'It has not run when it usually does', steps }
  }
  if (health === 'EMPTY') {
    const steps = [
      "Nothing fails, so the page has probably changed. Compare it with the scraper's selectors.",
    ]
    return { tone: 'warn', verdict: 'It brings back less than usual', steps }
  }
  if (health === 'OK' && !session)
    return { tone: 'good', verdict: 'It runs as usual', steps: ['Nothing to do.'] }
  return undefined
}

/** What someone in support should do about an account. */
export function adviceFor(account: AccountDetails): Advice {
  return adviceOnHealth(account) ?? adviceOnLogins(account)
}

function adviceOnLogins(account: AccountDetails): Advice {
  const { session, errors } = account
  if (!session) {
    const steps = [
      'Run a login check with it, and it gets a score.',
      ...(errors.length > 0 ? [remedy(account)] : []),
    ]
    return { tone: 'neutral', verdict: 'It has not tried to log in yet', steps }
  }
  if (session.needsRefresh) {
    const refresh =
      session.authType === '2FA'
        ? 'Refresh the session with the owner at hand: it needs their second factor.'
        : 'Refresh the session.'
    return {
      tone: 'bad',
      verdict: `It is locked out: ${countOf(session.consecutiveFailures, 'login')} in a row failed`,
      steps: [remedy(account), `${refresh} One good login clears this.`],
    }
  }
  if (session.grade !== 'STABLE') {
    const hasRecovered =
      session.recentLogins.length === 10 && session.recentLogins.every(({ status }) => status === 'SUCCESS')
    if (hasRecovered) {
      return {
        tone: 'good',
        verdict: 'It has recovered',
        steps: ['Nothing to do. Its last ten logins worked, and its score will follow.'],
      }
    }
    return {
      tone: session.grade === 'CRITICAL' ? 'bad' : 'warn',
      verdict: 'Its logins often fail',
      steps: [remedy(account)],
    }
  }
  if (session.consecutiveFailures > 0) {
    return {
      tone: 'warn',
      verdict: 'It is usually stable, but its last login failed',
      steps: [remedy(account)],
    }
  }
  const steps = [
    errors.length > 0
      ? 'Its session needs nothing. For other failures, see the findings and errors below.'
      : 'Nothing to do.',
  ]
  return { tone: 'good', verdict: 'It logs in reliably', steps }
}
