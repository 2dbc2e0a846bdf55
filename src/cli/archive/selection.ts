import type { ArchiveKey } from '../../../supabase/functions/_shared/archive/layout.ts'
import type { PartitionRetention } from '../../../supabase/functions/_shared/contract/archives.ts'

/** The partitions whose archive is finished and not expired, of this month and status when they are given. */
export function finishedArchives(
  partitions: PartitionRetention[],
  { month, status }: Partial<ArchiveKey>,
): PartitionRetention[] {
  return partitions.filter(
    (partition) =>
      ['stored', 'restoring', 'restored'].includes(partition.phase) &&
      (month === undefined || partition.month === month) &&
      (status === undefined || partition.status === status),
  )
}
