import type { SupabaseClient } from '@supabase/supabase-js'
import type { ArchiveKey } from '../../../supabase/functions/_shared/archive/layout.ts'
import type { ArchiveList, RestoreReply } from '../../../supabase/functions/_shared/contract/archives.ts'
import type { JobName, MaintenanceReply } from '../../../supabase/functions/_shared/contract/maintenance.ts'
import { createInvoke } from '../../client/invoke.ts'

/** A little over the time that a hosted function has to answer. */
const TIMEOUT_MS = 160_000

export interface MaintenanceApi {
  runJobs(jobs: JobName[]): Promise<MaintenanceReply>
  listArchives(): Promise<ArchiveList>
  pause(paused: boolean): Promise<{ paused: boolean }>
  restoreNextFile(key: ArchiveKey, holdDays?: number): Promise<RestoreReply>
}

export function maintenanceApi(supabase: SupabaseClient): MaintenanceApi {
  const invoke = createInvoke(supabase, { timeoutMs: TIMEOUT_MS })
  return {
    runJobs: (jobs) => invoke('POST', 'maintenance', { jobs }),
    listArchives: () => invoke('GET', 'maintenance/archives'),
    pause: (paused) => invoke('PUT', 'maintenance/archiving', { paused }),
    restoreNextFile: ({ month, status }, holdDays) =>
      invoke('POST', 'maintenance/restores', { month, status, holdDays }),
  }
}
