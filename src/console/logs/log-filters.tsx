import type { ReactNode } from 'react'
import { AccountFilter } from '../accounts/account-name.tsx'
import { ops } from '../backend.ts'
import { label } from '../format.ts'
import { type Params, useRoute } from '../route.ts'
import { OperationFilter, PlatformFilter } from '../scope/lookups.tsx'
import { TagFilter } from '../scope/tag-filter.tsx'
import { useReport } from '../scope/use-report.ts'
import { AppliedFilter, SearchFilter, SelectFilter } from '../ui/filters.tsx'

/** They have the same names in the URL as in the API. */
export const LOG_FILTERS = [
  'q',
  'status',
  'platform',
  'operationType',
  'errorType',
  'proxyUsed',
  'proxyGroup',
  'hasProxy',
  'resourceId',
  'accountId',
  'authTypeDetected',
  'userAgent',
]

const STATUSES = [
  { value: 'FAILED', label: 'Failed' },
  { value: 'SUCCESS', label: 'Succeeded' },
]

export function useLogFilter(): Params {
  const { params } = useRoute()
  return Object.fromEntries(LOG_FILTERS.map((name) => [name, params[name]]))
}

/** Error types and proxies are open sets, so the choices are those seen in the range. */
export function LogFilters(): ReactNode {
  const errors = useReport('error types', ops.reports.errors).data?.items ?? []
  const proxies = useReport('proxies', ops.reports.proxies).data?.items ?? []
  const errorTypes = [...new Set(errors.map((line) => line.errorType))].toSorted()
  const proxyNames = proxies.flatMap((line) => line.proxyUsed ?? []).toSorted()
  return (
    <div className="controls">
      <SearchFilter param="q" name="Search errors and resources" />
      <SelectFilter param="status" name="Status" all="Any status" choices={STATUSES} />
      <PlatformFilter />
      <OperationFilter />
      <SelectFilter
        param="errorType"
        name="Error type"
        all="All errors"
        choices={errorTypes.map((value) => ({ value, label: label(value) }))}
      />
      <SelectFilter
        param="proxyUsed"
        name="Proxy"
        all="All proxies"
        choices={proxyNames.map((value) => ({ value, label: value }))}
      />
      <TagFilter />
      <AccountFilter />
      <AppliedFilter param="proxyGroup" name="Proxy group" />
      <AppliedFilter param="hasProxy" name="Has a proxy" />
      <AppliedFilter param="resourceId" name="Resource" />
      <AppliedFilter param="authTypeDetected" name="Auth type" />
      <AppliedFilter param="userAgent" name="User agent" />
    </div>
  )
}
