import type { ReviewOps } from '../../client/index.ts'
import type { ReportsClient, Totals } from '../../client/reports.ts'
import { count, duration, percent, time } from '../terminal/format.ts'
import { type Column, table } from '../terminal/table.ts'
import { YIELD } from './yield-view.ts'

export const SECTIONS = [
  'overview',
  'operations',
  'fields',
  'errors',
  'messages',
  'proxies',
  'sessions',
] as const

export type Section = (typeof SECTIONS)[number]
export type FullReport = { [Name in Section]: Awaited<ReturnType<ReportsClient[Name]>> }

const FIGURES: Column<Totals>[] = [
  ['total', (line) => count(line.total), 'right'],
  ['failed', (line) => count(line.failed), 'right'],
  ['success', (line) => percent(line.successRate), 'right'],
]

const FINAL: Column<Totals>[] = [
  ['retried', (line) => count(line.retried), 'right'],
  ['final success', (line) => percent(line.finalSuccessRate), 'right'],
]

const LATENCY: Column<Totals>[] = [
  ['mean', (line) => duration(line.avgMs), 'right'],
  ['p50', (line) => duration(line.p50Ms), 'right'],
  ['p95', (line) => duration(line.p95Ms), 'right'],
  ['p99', (line) => duration(line.p99Ms), 'right'],
]

const VIEWS: { [Name in Section]: (report: FullReport[Name]) => string[] } = {
  overview: ({ range, current, previous }) => [
    `From ${time(range.from)} to ${time(range.to)} UTC${range.grain === 'exact' ? '' : `, by whole ${range.grain}s where archived`}`,
    table(
      [
        { ...current, period: 'this range' },
        { ...previous, period: 'the one before' },
      ],
      [['', (line) => line.period], ...FIGURES, ...FINAL, ...LATENCY],
    ),
  ],
  operations: ({ items }) => [
    'Operations, most failures first',
    table(
      items,
      [['operation', (line) => line.operationType], ...FIGURES, ...FINAL, ...LATENCY],
      'No operations in this range.',
    ),
    '',
    'Yield of the runs that succeeded',
    table(
      items.filter((line) => line.countedRuns > 0),
      YIELD,
      'No entry has an itemCount. Return the items from track() to count them.',
    ),
  ],
  fields: ({ items }) => [
    'Fields that came back empty in every item of a run',
    table(items.slice(0, 20), [
      ['operation', (line) => line.operationType],
      ['field', (line) => line.field],
      ['runs', (line) => count(line.runs), 'right'],
    ]),
  ],
  errors: ({ items }) => [
    'Errors',
    table(items, [
      ['operation', (line) => line.operationType],
      ['error', (line) => line.errorType],
      ['failed', (line) => count(line.failed), 'right'],
      ['retried', (line) => count(line.retried), 'right'],
      ['of all failures', (line) => percent(line.share), 'right'],
    ]),
  ],
  messages: ({ items }) => [
    `Commonest messages in the newest ${count(items[0]?.sampled ?? 0)} failures`,
    table(items.slice(0, 10), [
      ['failed', (line) => count(line.failed), 'right'],
      ['operation', (line) => line.operationType],
      ['message', (line) => line.pattern],
    ]),
  ],
  proxies: ({ items }) => [
    'Proxies, best first by the low end of the 95% interval',
    table(items, [
      ['proxy', (line) => line.proxyUsed ?? '(direct)'],
      ...FIGURES,
      ['interval', (line) => `${percent(line.successRateLow)} to ${percent(line.successRateHigh)}`, 'right'],
      ...LATENCY,
    ]),
  ],
  sessions: ({ all, items, needsRefresh }) => [
    'Sessions',
    table(
      [...items, all],
      [
        ['auth', (line) => line.authType ?? 'all'],
        ['accounts', (line) => count(line.accounts), 'right'],
        ['mean score', (line) => line.avgScore?.toFixed(2), 'right'],
        ['STABLE', (line) => count(line.stable), 'right'],
        ['UNSTABLE', (line) => count(line.unstable), 'right'],
        ['CRITICAL', (line) => count(line.critical), 'right'],
      ],
    ),
    '',
    `Sessions that need a refresh now: ${count(all.needingRefresh)}`,
    table(needsRefresh.slice(0, 10), [
      ['account', (account) => account.externalId],
      ['platform', (account) => account.platform],
      ['auth', (account) => account.session?.authType],
      ['failed in a row', (account) => String(account.session?.consecutiveFailures), 'right'],
      ['id', (account) => account.id],
    ]),
  ],
}

export function describeSection<Name extends Section>(name: Name, report: FullReport[Name]): string {
  return VIEWS[name](report).join('\n')
}

export function describeReport(report: FullReport): string {
  return SECTIONS.map((name) => describeSection(name, report[name])).join('\n\n')
}

/** Every section, over one and the same range. */
export async function readReport(
  ops: ReviewOps,
  query?: Parameters<ReportsClient['overview']>[0],
): Promise<FullReport> {
  const overview = await ops.reports.overview(query)
  const scope = { ...query, from: overview.range.from, to: overview.range.to }
  const [operations, fields, errors, messages, proxies, sessions] = await Promise.all([
    ops.reports.operations(scope),
    ops.reports.fields(scope),
    ops.reports.errors(scope),
    ops.reports.messages(scope),
    ops.reports.proxies(scope),
    ops.reports.sessions(scope),
  ])
  return { overview, operations, fields, errors, messages, proxies, sessions }
}
