import type { Command } from 'commander'
import { archiveBucket } from '../../../supabase/functions/_shared/archive/bucket.ts'
import type { ArchiveKey } from '../../../supabase/functions/_shared/archive/layout.ts'
import { connect } from '../environment/connect.ts'
import { type MaintenanceApi, maintenanceApi } from '../maintenance/maintenance-api.ts'
import { parseCount } from '../terminal/options.ts'
import { print } from '../terminal/output.ts'
import { parseMonth, parseRangeEnd, statusOption } from './options.ts'
import type { ArchiveScope } from './query.ts'
import { type RestoreOptions, restoreMonth } from './restore.ts'
import { runArchive } from './run.ts'
import { finishedArchives } from './selection.ts'
import type { Verdict } from './verify.ts'
import * as views from './view.ts'

function apiOf(command: Command): MaintenanceApi {
  return maintenanceApi(connect(command).supabase)
}

/** Runs `work` with one line of a terminal to say how far it is. */
async function withProgress<T>(work: (show: (line: string) => void) => Promise<T>): Promise<T> {
  const show = (line: string): void => {
    if (process.stderr.isTTY) process.stderr.write(`\r\x1b[K${line}`)
  }
  return work(show).finally(() => show(''))
}

async function list(_options: object, command: Command): Promise<void> {
  print(command, await apiOf(command).listArchives(), views.describeArchives)
}

async function run(_options: object, command: Command): Promise<void> {
  const result = await withProgress((show) =>
    runArchive(apiOf(command), (sofar) =>
      show(`Files: ${sofar.filesWritten} written, ${sofar.filesVerified} verified`),
    ),
  )
  print(command, result, views.describeRun)
  if (result.errors.length > 0) process.exitCode = 1
}

async function verify(
  month: string | undefined,
  { status }: Partial<ArchiveKey>,
  command: Command,
): Promise<void> {
  const { verifyArchive } = await import('./verify.ts')
  const { supabase } = connect(command)
  const archives = finishedArchives((await maintenanceApi(supabase).listArchives()).items, { month, status })
  if (month && archives.length === 0)
    throw new Error(`${month} has no finished archive. See: reviewops archive list`)
  const items: Verdict[] = []
  await withProgress(async (show) => {
    for (const partition of archives) {
      show(`Reading ${views.nameOf(partition)}`)
      items.push(await verifyArchive(archiveBucket(supabase), partition))
    }
  })
  const ok = items.every(({ problems }) => problems.length === 0)
  print(command, { ok, items }, views.describeVerdicts)
  if (!ok) process.exitCode = 1
}

async function restore(
  month: string,
  options: Omit<RestoreOptions, 'month'>,
  command: Command,
): Promise<void> {
  const items = await withProgress((show) =>
    restoreMonth(apiOf(command), { ...options, month }, (key) => show(`Restoring ${views.nameOf(key)}`)),
  )
  print(command, { items }, views.describeRestored)
}

async function query(sql: string, scope: ArchiveScope, command: Command): Promise<void> {
  const { queryArchive } = await import('./query.ts')
  print(
    command,
    await queryArchive(archiveBucket(connect(command).supabase), sql, scope),
    views.describeQuery,
  )
}

function setPaused(paused: boolean): (options: object, command: Command) => Promise<void> {
  return async (_options, command) => {
    print(command, await apiOf(command).pause(paused), () => (paused ? views.PAUSED : 'Archiving is on.'))
  }
}

export function register(program: Command): void {
  const archive = program
    .command('archive')
    .description('move old months to Parquet files, and get them back')
  archive.command('list').description('list the partitions of the log, each with its archive').action(list)
  archive.command('run').description('archive what is due and delete what has expired, now').action(run)
  archive
    .command('verify')
    .description('read archives back, and check each file against its manifest')
    .argument('[month]', 'such as 2026-01; all by default', parseMonth)
    .addOption(statusOption())
    .action(verify)
  archive
    .command('restore')
    .description('put an archived month back in the database')
    .argument('<month>', 'such as 2026-01', parseMonth)
    .addOption(statusOption())
    .option('--hold-days <days>', 'how long it stays before it is archived again (default: 7)', parseCount)
    .action(restore)
  archive
    .command('query')
    .description('run SQL over the archive with DuckDB')
    .argument('<sql>', 'reads the view operation_logs')
    .option('--from <time>', 'a month, a day or an ISO time; earlier files are not downloaded', parseRangeEnd)
    .option('--to <time>', 'the same; the range ends just before it', parseRangeEnd)
    .addOption(statusOption())
    .action(query)
  archive
    .command('pause')
    .description('stop archiving and expiry, as while old history is loaded')
    .action(setPaused(true))
  archive.command('resume').description('go on after a pause').action(setPaused(false))
}
