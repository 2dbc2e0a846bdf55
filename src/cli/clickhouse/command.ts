import type { Command } from 'commander'
import {
  type ClickHouse,
  connectClickHouse,
  URL_SETTING,
} from '../../../supabase/functions/_shared/clickhouse/connection.ts'
import { createTables, tableDefinitions } from '../../../supabase/functions/_shared/clickhouse/tables.ts'
import { connect } from '../environment/connect.ts'
import { loadEnvironment, requireSettings } from '../environment/environment.ts'
import { count } from '../terminal/format.ts'
import { print, printable } from '../terminal/output.ts'
import { createProgress } from '../terminal/progress.ts'
import { table } from '../terminal/table.ts'
import type { LoadedArchive } from './load-archives.ts'
import { shipAll } from './ship.ts'
import { describeStatus, readStatus } from './status.ts'

async function withClickHouse<T>(command: Command, work: (clickhouse: ClickHouse) => Promise<T>): Promise<T> {
  const environment = loadEnvironment(command.optsWithGlobals().env)
  const clickhouse = connectClickHouse(requireSettings(environment, [URL_SETTING])[URL_SETTING])
  return work(clickhouse).finally(() => clickhouse.close())
}

async function setup(options: { cluster?: string; print?: boolean }, command: Command): Promise<void> {
  const { cluster } = options
  if (options.print) {
    const statements = tableDefinitions(cluster)
    return print(command, { statements }, () => `${statements.join(';\n\n')};`)
  }
  const tables = await withClickHouse(command, (clickhouse) => createTables(clickhouse, cluster))
  print(command, tables, () => `The tables are ready on ${cluster ? `the cluster ${cluster}` : 'one node'}.`)
}

async function status(_options: object, command: Command): Promise<void> {
  print(command, await readStatus(connect(command).supabase), describeStatus)
}

async function ship(_options: object, command: Command): Promise<void> {
  const { show, clear } = createProgress()
  const onProgress = (rows: number): void => show(`Rows shipped: ${count(rows)}`)
  const shipped = await shipAll(connect(command).supabase, onProgress).finally(clear)
  print(command, { shipped }, () => `Rows shipped: ${count(shipped)}. Nothing waits.`)
}

function describeLoaded({ items }: { items: LoadedArchive[] }): string {
  const lines = table(
    items,
    [
      ['month', (archive) => archive.month],
      ['status', (archive) => archive.status],
      ['rows', (archive) => count(archive.rows), 'right'],
      ['outcome', (archive) => (archive.error ? 'failed' : 'loaded')],
    ],
    'ClickHouse has every archive.',
  )
  const errors = items.flatMap(({ month, status, error }) =>
    error ? printable(`${month} ${status}: ${error}`) : [],
  )
  return [lines, ...errors].join('\n')
}

async function load(_options: object, command: Command): Promise<void> {
  const { loadArchives } = await import('./load-archives.ts')
  const { show, clear } = createProgress()
  const onProgress = ({ month, status, rows }: LoadedArchive): void =>
    show(`${month} ${status}: ${count(rows)} rows`)
  const items = await withClickHouse(command, (clickhouse) =>
    loadArchives(connect(command).supabase, clickhouse, onProgress),
  ).finally(clear)
  print(command, { items }, describeLoaded)
  if (items.some(({ error }) => error)) process.exitCode = 1
}

export function register(program: Command): void {
  const clickhouse = program.command('clickhouse').description('keep a copy of the log in ClickHouse')
  clickhouse
    .command('setup')
    .description(`make the tables in the database that ${URL_SETTING} names`)
    .option('--cluster <name>', 'make them replicated and sharded, on every node of this cluster')
    .option('--print', 'print the statements instead of running them')
    .action(setup)
  clickhouse.command('status').description('show how far shipping is, and what is missing').action(status)
  clickhouse.command('ship').description('ship all that waits, now').action(ship)
  clickhouse
    .command('load-archives')
    .description('load the months that were archived before shipping began')
    .action(load)
}
