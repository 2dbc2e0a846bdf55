import type { ArchiveKey } from '../../../supabase/functions/_shared/archive/layout.ts'
import type { MaintenanceApi } from '../maintenance/maintenance-api.ts'
import { finishedArchives } from './selection.ts'

export interface Restored extends ArchiveKey {
  rows: number
  heldUntil: string
}

export interface RestoreOptions {
  month: string
  status?: ArchiveKey['status']
  holdDays?: number
}

/** Brings a month back into the database, going on from where an earlier attempt stopped. */
export async function restoreMonth(
  api: MaintenanceApi,
  { month, status, holdDays }: RestoreOptions,
  onProgress: (key: ArchiveKey) => void = () => {},
): Promise<Restored[]> {
  // Failures first, so that the month never looks better than it was.
  const archives = finishedArchives((await api.listArchives()).items, { month, status }).reverse()
  // With nothing to restore, asking anyway gets the reason.
  const wanted = archives.length > 0 ? archives : [{ month, status: status ?? 'SUCCESS', rows: 0 }]
  const restored: Restored[] = []
  for (const archive of wanted) {
    let heldUntil: string | undefined
    while (heldUntil === undefined) {
      onProgress(archive)
      heldUntil = (await api.restoreNextFile(archive, holdDays)).heldUntil
    }
    restored.push({ month, status: archive.status, rows: archive.rows, heldUntil })
  }
  return restored
}
