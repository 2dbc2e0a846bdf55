import type { ArchiveKey } from '../../../supabase/functions/_shared/archive/layout.ts'
import type { ArchiveResult } from '../../../supabase/functions/_shared/contract/archives.ts'
import type { MaintenanceApi } from '../maintenance/maintenance-api.ts'

export interface ArchiveRun extends Omit<ArchiveResult, 'done'> {
  paused: boolean
  expired: ArchiveKey[]
  errors: string[]
}

/** Calls the archive and expiry jobs until they are done, and adds up what they did. */
export async function runArchive(
  api: MaintenanceApi,
  onProgress: (run: ArchiveRun) => void = () => {},
): Promise<ArchiveRun> {
  const run: ArchiveRun = {
    paused: false,
    filesWritten: 0,
    filesVerified: 0,
    dropped: [],
    waiting: [],
    expired: [],
    errors: [],
  }
  for (let done = false; !done; ) {
    const { jobs, ...reply } = await api.runJobs(['archive', 'expiry'])
    const archived = jobs.archive as Partial<ArchiveResult>
    run.filesWritten += archived.filesWritten ?? 0
    run.filesVerified += archived.filesVerified ?? 0
    run.dropped.push(...(archived.dropped ?? []))
    run.waiting = archived.waiting ?? []
    run.expired.push(...((jobs.expiry?.expired ?? []) as ArchiveKey[]))
    for (const { error } of Object.values(jobs)) {
      if (error !== undefined && !run.errors.includes(error)) run.errors.push(error)
    }
    onProgress(run)
    done = reply.done
  }
  return { ...run, paused: (await api.listArchives()).paused }
}
