import type { Finding } from '../doctor/finding.ts'
import { describeFinding } from '../doctor/finding.ts'
import { keyFindings, NO_ALLOWED_ORIGINS, NOT_POOLED, postgresFindings } from '../doctor/platform.ts'
import { withClient } from '../environment/database.ts'
import { readLabel, writeLabel } from '../environment/label.ts'
import { addressFromDatabase } from '../maintenance/docker-schedule.ts'
import { installSchedule } from '../maintenance/schedule.ts'
import { withDatabaseSettings } from './database-settings.ts'
import { assertOwnAuthentication, deployFunctions, setSecrets } from './edge-functions.ts'
import { assertPushable, compareMigrations, pushMigrations } from './migrations.ts'
import { smokeCheck } from './smoke-check.ts'
import type { Target } from './target.ts'

export interface Step {
  name: string
  /** Why the step does not apply to this target. */
  skipped?: string
  run(): Promise<void>
}

export interface Plan {
  pending: string[]
  /** The names of the secrets to set. */
  secrets: string[]
  /** The smoke check adds those that only the running project shows. */
  warnings: Finding[]
  steps: Step[]
}

const SERVED_FROM_DISK = 'a project on this machine serves its functions from their folders'

function inspect(target: Target, project: string): Promise<{ pending: string[]; hasCron: boolean }> {
  const { name, dbUrl } = target
  return withClient(dbUrl, async (client) => {
    const obstacles = [...(await postgresFindings(client)), ...keyFindings(target)]
    if (obstacles.length > 0) throw new Error(obstacles.map(describeFinding).join('\n'))
    const label = await readLabel(client)
    if (label && label !== 'local' && label !== name) {
      throw new Error(`Refusing to deploy to ${name}: SUPABASE_DB_URL leads to the ${label} database.`)
    }
    const migrations = await compareMigrations(client, project)
    assertPushable(migrations)
    const cron = await client.query("select from pg_available_extensions where name = 'pg_cron'")
    return { pending: migrations.pending, hasCron: cron.rowCount === 1 }
  })
}

/**
 * Reads the target and changes nothing. The database goes first, so a migration must suit the functions
 * that are still running; every step is safe to repeat.
 */
export async function planDeploy(target: Target, project: string): Promise<Plan> {
  const { name, url, dbUrl, hosted } = target
  if (hosted) assertOwnAuthentication(project)
  const { pending, hasCron } = await inspect(target, project)
  const settings = hosted ? await withDatabaseSettings(target) : {}
  const warnings = [
    ...(hosted && !settings.REVIEWOPS_ALLOWED_ORIGINS?.trim() ? [NO_ALLOWED_ORIGINS] : []),
    ...(hosted && !settings.REVIEWOPS_DB_URL ? [NOT_POOLED] : []),
  ]
  const noSecrets =
    Object.keys(settings).length === 0 ? 'the environment has no function settings' : undefined
  const steps: Step[] = [
    { name: 'label', run: () => withClient(dbUrl, (client) => writeLabel(client, name)) },
    {
      name: 'migrations',
      skipped: pending.length === 0 ? 'none is pending' : undefined,
      run: () => pushMigrations(dbUrl, project),
    },
    {
      name: 'secrets',
      skipped: hosted ? noSecrets : SERVED_FROM_DISK,
      run: async () => hosted && setSecrets(settings, hosted, project),
    },
    {
      name: 'functions',
      skipped: hosted ? undefined : SERVED_FROM_DISK,
      run: async () => hosted && deployFunctions(hosted, project),
    },
    {
      name: 'schedule',
      skipped: hosted || hasCron ? undefined : 'this database has no pg_cron',
      run: async () => installSchedule({ dbUrl, url: await addressFromDatabase(url) }),
    },
    {
      name: 'smoke check',
      async run() {
        const found = await smokeCheck(target)
        warnings.push(...found.filter((finding) => !warnings.includes(finding)))
      },
    },
  ]
  return { pending, secrets: Object.keys(settings), warnings, steps }
}
