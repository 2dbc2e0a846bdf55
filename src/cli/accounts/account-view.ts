import type { Account, AccountDetails } from '../../client/accounts.ts'
import { YIELD } from '../reports/yield-view.ts'
import { count, time, until } from '../terminal/format.ts'
import { printable } from '../terminal/output.ts'
import { table } from '../terminal/table.ts'

export function describeHealth({ health, pausedUntil }: Account): string {
  return pausedUntil ? `${health} ${until(pausedUntil)}` : health
}

function describeSession({ session, last100 }: AccountDetails): string[] {
  if (!session) return ['  It has not tried to log in yet.']
  const marks = session.recentLogins.map((login) => (login.status === 'SUCCESS' ? 'ok' : 'FAILED'))
  const verdict = session.needsRefresh ? ': the session needs a refresh' : ''
  return [
    `  Grade            ${session.grade}, ${session.authType} login`,
    `  Score            ${session.stabilityScore.toFixed(2)} (${count(session.successLoginCount)} of ${count(session.totalLoginCount)} logins)`,
    `  Last 100         ${last100.score?.toFixed(2) ?? '-'} (${last100.successes} of ${last100.attempts})`,
    `  Last attempt     ${time(session.lastLoginAt)} UTC`,
    `  Newest first     ${marks.join(' ')}`,
    `  Failed in a row  ${session.consecutiveFailures}${verdict}`,
  ]
}

function describeYield({ recentYield }: AccountDetails): string[] {
  if (recentYield.length === 0) return []
  return [
    '',
    'Yield of the last 100 successes',
    table(recentYield, [
      ...YIELD,
      ['empty fields', (line) => line.emptyFields.map(({ field, runs }) => `${field} (${runs})`).join(', ')],
    ]),
  ]
}

export function describeAccount(account: AccountDetails): string {
  return [
    `${printable(account.externalId)} at ${account.platform} (${account.id})`,
    `  Health           ${describeHealth(account)}`,
    `  Last success     ${account.lastSuccessAt ? `${time(account.lastSuccessAt)} UTC` : 'none yet'}`,
    ...describeSession(account),
    ...describeYield(account),
    '',
    'Recent errors',
    table(account.errors, [
      ['failed', (group) => count(group.failed), 'right'],
      ['operation', (group) => group.operationType],
      ['error', (group) => group.errorType],
      ['last seen', (group) => time(group.lastSeenAt)],
      ['message', (group) => group.example],
    ]),
  ].join('\n')
}

export function describeAccounts(accounts: Account[]): string {
  return table(
    accounts,
    [
      ['id', (account) => account.id],
      ['platform', (account) => account.platform],
      ['account', (account) => account.externalId],
      ['health', (account) => account.health],
      ['last success', (account) => account.lastSuccessAt && time(account.lastSuccessAt)],
      ['grade', (account) => account.session?.grade],
      ['score', (account) => account.session?.stabilityScore.toFixed(2), 'right'],
      ['failed in a row', (account) => account.session?.consecutiveFailures.toString(), 'right'],
    ],
    'No accounts. Add one with `reviewops account add`.',
  )
}
