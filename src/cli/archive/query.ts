import { join } from 'node:path'
import type { ArchiveBucket } from '../../../supabase/functions/_shared/archive/bucket.ts'
import { COLUMNS } from '../../../supabase/functions/_shared/archive/columns.ts'
import type { ArchiveKey } from '../../../supabase/functions/_shared/archive/layout.ts'
import { type ArchiveFile, listManifests } from '../../../supabase/functions/_shared/archive/manifest.ts'
import type { ColumnType } from '../../../supabase/functions/_shared/contract/log-columns.ts'
import { loadDuckDb, type QueryResult, runInDuckDb } from './duckdb.ts'
import { withLocalCopy } from './local-copy.ts'

export interface ArchiveScope {
  from?: string
  to?: string
  status?: ArchiveKey['status']
}

const DUCKDB_TYPES: Record<ColumnType, string> = {
  time: 'timestamptz',
  uuid: 'uuid',
  text: 'varchar',
  json: 'json',
  integer: 'integer',
  boolean: 'boolean',
}

function literal(text: string): string {
  return `'${text.replaceAll("'", "''")}'`
}

/** To the millisecond, erring towards yes. The view has the exact bounds. */
function mayOverlap(file: ArchiveFile, { from, to }: ArchiveScope): boolean {
  if (from !== undefined && Date.parse(file.lastCreatedAt) < Date.parse(from)) return false
  return to === undefined || Date.parse(file.firstCreatedAt) <= Date.parse(to)
}

function viewOver(paths: string[], { from = '-infinity', to = 'infinity' }: ArchiveScope): string {
  // The empty side has every column, which files from before a column was added lack.
  const noRows = `select ${COLUMNS.map(({ name }) => `null as ${name}`)} where false`
  const files = `select * from read_parquet([${paths.map(literal)}], union_by_name = true)`
  const cells = COLUMNS.map(({ name, type, default: absent }) => {
    const cell = `${name}::${DUCKDB_TYPES[type]}`
    return `${absent === undefined ? cell : `coalesce(${cell}, ${absent})`} as ${name}`
  })
  return `create view operation_logs as
    select * from (select ${cells} from (${paths.length > 0 ? `${files} union all by name ` : ''}${noRows}))
    where created_at >= ${literal(from)}::timestamptz and created_at < ${literal(to)}::timestamptz`
}

/** Runs `sql` with the archive as the view `operation_logs`. Only the files in scope are downloaded. */
export async function queryArchive(
  bucket: ArchiveBucket,
  sql: string,
  scope: ArchiveScope,
): Promise<QueryResult> {
  const duckdb = await loadDuckDb()
  const manifests = await listManifests(bucket, ({ status }) => (scope.status ?? status) === status)
  const files = manifests.flatMap((manifest) => manifest.files).filter((file) => mayOverlap(file, scope))
  return withLocalCopy(bucket, files, (paths, folder) =>
    runInDuckDb(duckdb, { setUp: viewOver(paths, scope), sql, spillFolder: join(folder, 'spill') }),
  )
}
