export const ARCHIVED = '2024-02'
export const HALF_ARCHIVED = '2024-03'
export const LIVE = '2024-06'

export const TENANT_KEY = 'rok_'.padEnd(47, 'x')

/** Routes whose answers do not change with the day on which they are asked. */
export function questions({ organizationId, accountId, reviewId }) {
  const reports = ['operations', 'proxies', 'errors'].flatMap((report) =>
    ['', `&organizationId=${organizationId}`].map(
      (scope) => `api/reports/${report}?from=2024-01-01&to=2024-07-01${scope}`,
    ),
  )
  return [
    `api/logs?from=2024-01-01&to=2024-07-01`,
    `api/accounts/${accountId}`,
    `api/accounts/${accountId}/credentials`,
    `api/organizations/${organizationId}/members`,
    `api/reviews/${reviewId}`,
    'api/alerts',
    'api/lookups',
    'api/staff',
    ...reports,
  ]
}
