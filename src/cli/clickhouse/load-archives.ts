import type { SupabaseClient } from '@supabase/supabase-js'
import { archiveBucket } from '../../../supabase/functions/_shared/archive/bucket.ts'
import { COLUMN_NAMES } from '../../../supabase/functions/_shared/archive/columns.ts'
import type { ArchiveKey } from '../../../supabase/functions/_shared/archive/layout.ts'
import { readManifest } from '../../../supabase/functions/_shared/archive/manifest.ts'
import { readArchiveLines } from '../../../supabase/functions/_shared/archive/read-file.ts'
import { type ClickHouse, URL_SETTING } from '../../../supabase/functions/_shared/clickhouse/connection.ts'
import {
  addMissingColumns,
  findTables,
  insertStatement,
} from '../../../supabase/functions/_shared/clickhouse/tables.ts'
import { type Gap, readStatus, SHIPPING_IS_OFF } from './status.ts'

export interface LoadedArchive extends ArchiveKey {
  /** Those sent by this run. */
  rows: number
  /** Why the archive is not whole in ClickHouse. */
  error?: string
}

async function loadArchive(
  supabase: SupabaseClient,
  clickhouse: ClickHouse,
  gap: Gap,
  onFile: (rows: number) => void,
): Promise<void> {
  const record = async (filesLoaded: number, isWhole: boolean): Promise<void> => {
    const args = { gap_id: gap.id, files_loaded: filesLoaded, is_whole: isWhole }
    const { error } = await supabase.rpc('record_loaded_archive', args)
    if (error) throw new Error(`Could not record the progress: ${error.message}`)
  }
  const bucket = archiveBucket(supabase)
  const manifest = await readManifest(bucket, gap)
  if (!manifest) throw new Error('The bucket has no manifest for it.')

  for (const [index, file] of manifest.files.entries()) {
    if (index < gap.filesLoaded) continue
    const lines = (await readArchiveLines(bucket, file)).map((line) => JSON.stringify(line))
    await clickhouse.insert(insertStatement(COLUMN_NAMES), lines.join('\n'))
    await record(index + 1, false)
    onFile(file.rows)
  }
  await record(manifest.files.length, true)
}

/** Loads each archive that ClickHouse lacks, from where the last try stopped. A damaged one stops no other. */
export async function loadArchives(
  supabase: SupabaseClient,
  clickhouse: ClickHouse,
  onProgress: (archive: LoadedArchive) => void,
): Promise<LoadedArchive[]> {
  const { target, gaps } = await readStatus(supabase)
  if (target === null) throw new Error(SHIPPING_IS_OFF)
  const tables = await findTables(clickhouse)
  if (tables?.id !== target) {
    throw new Error(`${URL_SETTING} here is not the ClickHouse database that the functions ship to.`)
  }
  await addMissingColumns(clickhouse, tables)
  const archives: LoadedArchive[] = []
  for (const gap of gaps.filter(({ archived }) => archived)) {
    const archive: LoadedArchive = { month: gap.month, status: gap.status, rows: 0 }
    archives.push(archive)
    await loadArchive(supabase, clickhouse, gap, (rows) => {
      archive.rows += rows
      onProgress(archive)
    }).catch((error: Error) => {
      archive.error = error.message
    })
  }
  return archives
}
