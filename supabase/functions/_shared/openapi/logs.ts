import { z } from 'zod'
import { accountsQuery, newAccount } from '../account-requests.ts'
import { logEntry } from '../log-entry.ts'
import { accountReportQuery, logsQuery, rankedReportQuery, reportQuery } from '../log-queries.ts'
import { type RouteDoc, read } from './route-doc.ts'

const FIGURES = [
  'total, failed, successRate, retries, avgMs, p50Ms, p95Ms, p99Ms',
  'retried, finalSuccessRate, countedRuns, itemCount, itemsPerRun, emptyRuns',
].join(', ')

export const routes: RouteDoc[] = [
  {
    method: 'POST',
    path: '/ingest/logs',
    summary: 'Store up to 5,000 log entries. A bare array, NDJSON and gzip are taken too.',
    auth: ['secretKey', 'tenantKey'],
    body: z.object({ logs: z.array(logEntry) }),
    reply: '{accepted, duplicates, rejected: [{index, code, message}]}, once committed.',
  },
  {
    method: 'POST',
    path: '/api/accounts',
    summary: 'Add an account. Safe to repeat.',
    auth: ['user', 'secretKey'],
    body: newAccount,
    reply: 'The account.',
  },
  read('accounts', 'List accounts.', accountsQuery, '{items, nextCursor}: accounts, each with its session.'),
  read(
    'accounts/:id',
    'Why an account keeps failing.',
    undefined,
    'The account with session, last100, errors and recentYield.',
  ),
  read('lookups', 'The platforms and operation types.', undefined, '{platforms, operationTypes}.'),
  read('logs', 'List log entries, newest first.', logsQuery, '{items, nextCursor}.'),
  read(
    'reports/overview',
    'Totals and their course.',
    reportQuery,
    `{range, current, previous, timeline}, with ${FIGURES}.`,
  ),
  read(
    'reports/operations',
    'Which operation fails most.',
    reportQuery,
    `{range, items: [{operationType, ${FIGURES}}]}.`,
  ),
  read(
    'reports/proxies',
    'Proxies compared.',
    rankedReportQuery,
    `{range, items: [{proxyUsed, ${FIGURES}, successRateLow, successRateHigh, proxyCount}]}.`,
  ),
  read(
    'reports/errors',
    'Failures by error type.',
    rankedReportQuery,
    '{range, items: [{operationType, errorType, failed, share, retried}]}.',
  ),
  read(
    'reports/fields',
    'The fields that came back empty.',
    rankedReportQuery,
    '{range, items: [{operationType, field, runs}]}.',
  ),
  read(
    'reports/messages',
    'The newest 1,000 failures by message pattern.',
    accountReportQuery,
    '{range, items: [{operationType, errorType, pattern, example, failed, sampled, lastSeenAt}]}.',
  ),
  read(
    'reports/sessions',
    'Grades, auth types and sessions to refresh.',
    reportQuery.omit({ tags: true }),
    '{all, items, needsRefresh}.',
  ),
]
