import type { Client } from 'pg'
import { withClient } from '../environment/database.ts'
import { CRON_JOBS, JOB_PREFIX, KEY_SECRET, URL_SECRET } from './schedule-jobs.ts'

/** What the schedule runs on, each with a table that shows it to be installed. */
const EXTENSIONS = [
  { name: 'pg_cron', schema: 'pg_catalog', table: 'cron.job' },
  { name: 'pg_net', schema: 'extensions', table: 'net.http_request_queue' },
  { name: 'supabase_vault', schema: 'vault', table: 'vault.secrets' },
]

export interface ScheduleTarget {
  dbUrl: string
  /** The project's address, as its database can reach it. */
  url: string
}

export interface ScheduleState {
  jobs: {
    name: string
    schedule: string
    active: boolean
    lastStatus: string | null
    sendsSecretKey: boolean
  }[]
  /** From the function's own record, since pg_cron knows only that it queued a request. Newest first. */
  runs: { startedAt: string; jobs: string[] | null; outcome: string; calls: number; errors: string[] }[]
}

async function hasTable(db: Client, table: string): Promise<boolean> {
  const { rows } = await db.query('select to_regclass($1) is not null as found', [table])
  return rows[0].found
}

async function requireMigrations(db: Client): Promise<void> {
  if (await hasTable(db, 'private.maintenance_runs')) return
  throw new Error('This database has no ReviewOps tables. Run reviewops deploy first.')
}

async function enableExtensions(db: Client): Promise<void> {
  for (const { name, schema, table } of EXTENSIONS) {
    if (await hasTable(db, table)) continue
    const { rowCount } = await db.query('select from pg_available_extensions where name = $1', [name])
    if (rowCount === 0) {
      throw new Error(
        `This database has no ${name}. Hosted Supabase has it; the local stack runs the same jobs from a timer.`,
      )
    }
    await db.query(`create extension if not exists ${name} with schema ${schema}`)
  }
}

async function storeSecret(db: Client, name: string, value: string): Promise<void> {
  const values = [value, name]
  const updated = await db.query(
    'select vault.update_secret(id, $1) from vault.secrets where name = $2',
    values,
  )
  if (updated.rowCount === 0) await db.query('select vault.create_secret($1, $2)', values)
}

/** Removes our jobs, apart from those to keep, and returns their names. */
async function unschedule(db: Client, kept: string[]): Promise<string[]> {
  const { rows } = await db.query(
    'select jobname, cron.unschedule(jobid) from cron.job where starts_with(jobname, $1) and jobname <> all ($2)',
    [JOB_PREFIX, kept],
  )
  return rows.map((row) => row.jobname)
}

async function deleteSecrets(db: Client, names: string[]): Promise<void> {
  await db.query('delete from vault.secrets where name = any ($1)', [names])
}

/** Installs all of the schedule or none. */
export function installSchedule({ dbUrl, url }: ScheduleTarget): Promise<void> {
  return withClient(dbUrl, async (db) => {
    await requireMigrations(db)
    if (!(await hasTable(db, 'private.maintenance_tokens')))
      throw new Error('This database is behind this version of reviewops. Run reviewops deploy first.')
    await db.query('begin')
    await enableExtensions(db)
    await storeSecret(db, URL_SECRET, url)
    await deleteSecrets(db, [KEY_SECRET])
    const names = CRON_JOBS.map(({ name }) => name)
    await unschedule(db, names)
    for (const { name, schedule, command } of CRON_JOBS) {
      // A job of the same name is replaced.
      await db.query('select cron.schedule($1::text, $2::text, $3::text)', [name, schedule, command])
    }
    await db.query('commit')
  })
}

/** Removes the jobs and their secrets, and returns the jobs' names. The extensions stay: others may use them. */
export function removeSchedule(dbUrl: string): Promise<string[]> {
  return withClient(dbUrl, async (db) => {
    const removed = (await hasTable(db, 'cron.job')) ? await unschedule(db, []) : []
    if (await hasTable(db, 'vault.secrets')) await deleteSecrets(db, [URL_SECRET, KEY_SECRET])
    return removed
  })
}

const JOBS = `
  select j.jobname as name, j.schedule, j.active, strpos(j.command, '${KEY_SECRET}') > 0 as "sendsSecretKey",
    (select d.status from cron.job_run_details d where d.jobid = j.jobid order by d.runid desc limit 1) as "lastStatus"
  from cron.job j where starts_with(j.jobname, $1) order by j.jobname`

const LATEST_RUNS = `
  select to_json(r.started_at) as "startedAt", r.jobs, r.outcome, r.calls,
    array(select key || ': ' || (value ->> 'error') from jsonb_each(r.results) where value ? 'error') as errors
  from (select *, row_number() over (partition by jobs order by id desc) as place from private.maintenance_runs) r
  where r.place <= case when r.jobs is null then 7 else 1 end
  order by r.id desc`

export function showSchedule(dbUrl: string): Promise<ScheduleState> {
  return withClient(dbUrl, async (db) => {
    await requireMigrations(db)
    const jobs = (await hasTable(db, 'cron.job')) ? (await db.query(JOBS, [JOB_PREFIX])).rows : []
    return { jobs, runs: (await db.query(LATEST_RUNS)).rows }
  })
}
