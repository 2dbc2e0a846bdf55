import type { SupabaseClient } from '@supabase/supabase-js'
import type { ArchiveKey } from '../../../supabase/functions/_shared/archive/layout.ts'
import type { JobName } from '../../../supabase/functions/_shared/contract/maintenance.ts'
import { createInvoke } from '../../client/invoke.ts'
import { routeCall } from '../../client/route.ts'

/** A little over the time that a hosted function has to answer. */
const TIMEOUT_MS = 160_000

export type MaintenanceApi = ReturnType<typeof maintenanceApi>

export function maintenanceApi(supabase: SupabaseClient) {
  const route = routeCall(createInvoke(supabase, { timeoutMs: TIMEOUT_MS }))
  return {
    runJobs: (jobs: JobName[]) => route('POST maintenance')({ jobs }),
    listArchives: route('GET maintenance/archives'),
    pause: (paused: boolean) => route('PUT maintenance/archiving')({ paused }),
    restoreNextFile: ({ month, status }: ArchiveKey, holdDays?: number) =>
      route('POST maintenance/restores')({ month, status, holdDays }),
  }
}
