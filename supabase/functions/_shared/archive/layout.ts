/** The successes or the failures of one UTC month: a partition, and later an archive. */
export interface ArchiveKey {
  /** Such as 2026-01. */
  month: string
  status: 'SUCCESS' | 'FAILED'
}

export const ROOT_FOLDER = 'operation_logs'

export function folderOf({ month, status }: ArchiveKey): string {
  return `${ROOT_FOLDER}/${month}/${status.toLowerCase()}`
}

export function manifestPath(key: ArchiveKey): string {
  return `${folderOf(key)}/manifest.json`
}

export function filePath(key: ArchiveKey, number: number): string {
  return `${folderOf(key)}/${String(number).padStart(6, '0')}.parquet`
}
