import type { ArchiveKey } from '../../../supabase/functions/_shared/archive/layout.ts'
import type { PartitionLife } from '../../../supabase/functions/_shared/contract/archives.ts'

/** The partitions whose archive is finished and not expired, of this month and status when they are given. */
export function finishedArchives(
  lives: PartitionLife[],
  { month, status }: Partial<ArchiveKey>,
): PartitionLife[] {
  return lives.filter(
    (life) =>
      ['stored', 'restoring', 'restored'].includes(life.phase) &&
      (month === undefined || life.month === month) &&
      (status === undefined || life.status === status),
  )
}
