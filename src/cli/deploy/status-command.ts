import type { Command } from 'commander'
import { databaseUrlOf, withClient } from '../environment/database.ts'
import { ENVIRONMENTS, loadEnvironment, projectFolder, readSettingsFile } from '../environment/environment.ts'
import { print } from '../terminal/output.ts'
import { type Column, table } from '../terminal/table.ts'
import { compareMigrations, localMigrations, type MigrationStatus } from './migrations.ts'

type Status = { environment: string; error?: string } & Partial<MigrationStatus>

/** Every environment that has a file, and the process's variables (undefined) if they name a project. */
function configuredEnvironments(): (string | undefined)[] {
  const withFiles = ENVIRONMENTS.filter((name) => readSettingsFile(name))
  return process.env.SUPABASE_URL || withFiles.length === 0 ? [...withFiles, undefined] : withFiles
}

async function readStatus(name: string | undefined): Promise<Status> {
  const environment = name ?? 'variables'
  try {
    const dbUrl = databaseUrlOf(loadEnvironment(name, ['SUPABASE_DB_URL']))
    return {
      environment,
      ...(await withClient(dbUrl, (client) => compareMigrations(client, projectFolder()))),
    }
  } catch (error) {
    return { environment, error: (error as Error).message }
  }
}

function stateOf(migration: string, { applied, pending, unknown }: Status): string | undefined {
  if (applied?.includes(migration)) return 'applied'
  if (pending?.includes(migration)) return 'pending'
  return unknown?.includes(migration) ? 'applied, no file' : undefined
}

function describe(local: string[], statuses: Status[]): string {
  const migrations = [...new Set([...local, ...statuses.flatMap(({ unknown }) => unknown ?? [])])].sort()
  const columns = statuses.map(
    (status): Column<string> => [status.environment, (name) => stateOf(name, status)],
  )
  const errors = statuses.flatMap(({ environment, error }) => (error ? [`\n${environment}: ${error}`] : []))
  return [table(migrations, [['migration', (name) => name], ...columns]), ...errors].join('\n')
}

export function register(program: Command): void {
  program
    .command('status')
    .description('show which migrations each environment has, or only the one that --env names')
    .action(async (_options, command: Command) => {
      const { env } = command.optsWithGlobals()
      const local = localMigrations(projectFolder())
      const items = await Promise.all((env ? [env] : configuredEnvironments()).map(readStatus))
      print(command, { items }, () => describe(local, items))
      // A local stack that is not running is ordinary, so one unreachable environment is no failure.
      if (items.every(({ error }) => error)) process.exitCode = 1
    })
}
