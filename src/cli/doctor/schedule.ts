import type { Client } from 'pg'
import { type ScheduleState, showSchedule } from '../maintenance/schedule.ts'
import { CRON_JOBS } from '../maintenance/schedule-jobs.ts'
import { time } from '../terminal/format.ts'
import type { Finding } from './finding.ts'

const REINSTALL = 'Run: reviewops schedule install'

const RUN_NOW = 'POST to /functions/v1/maintenance with the secret key until it answers done.'

const STATE = `
  select exists (select from pg_available_extensions where name = 'pg_cron') or to_regclass('cron.job') is not null as "hasCron",
    to_regclass('private.maintenance_tokens') is not null as "hasTokens",
    to_json(max(called_at) filter (where jobs is null)) as "dailyAt",
    to_json(max(called_at) filter (where 'alerts' = any (jobs))) as "minuteAt",
    max(called_at) filter (where jobs is null)
      < now() - make_interval(hours => private.setting('alert_maintenance_silent_hours')::integer) as "dailyIsLate",
    max(called_at) filter (where 'alerts' = any (jobs)) < now() - interval '10 minutes' as "minuteIsLate"
  from private.maintenance_runs`

/** Runs whose calls keep arriving and never end: the work behind an answered call is being killed. */
const STALLED_RUNS = `
  select to_json(started_at) as "startedAt" from private.maintenance_runs
  where outcome = 'running' and coalesce(answered_at, started_at) < called_at - interval '10 minutes'`

/** A call that arrives uses its token up. One lost call is ordinary, and so are losses before the latest arrival. */
const LOST_CALLS = `
  select count(*) >= 2 as found from private.maintenance_tokens
  where issued_at < now() - interval '30 seconds'
    and issued_at > all (select called_at from private.maintenance_runs where 'alerts' = any (jobs))`

function cronFindings({ jobs }: ScheduleState): Finding[] {
  return CRON_JOBS.flatMap(({ name }): Finding[] => {
    const job = jobs.find((each) => each.name === name)
    if (job?.active && job.lastStatus !== 'failed') return []
    let problem = 'failed at its last start; cron.job_run_details says why'
    if (!job?.active) problem = job ? 'is turned off' : 'is not installed'
    return [
      {
        rule: 'schedule_not_running',
        level: 'error',
        object: `The pg_cron job ${name}`,
        problem,
        remedy: REINSTALL,
      },
    ]
  })
}

function silenceFindings(
  object: string,
  calledAt: string | null,
  isLate: boolean,
  remedy: string,
): Finding[] {
  if (calledAt && !isLate) return []
  // A new project has not had its first run yet.
  const level = calledAt ? 'error' : 'warning'
  const problem = calledAt ? `last ran at ${time(calledAt)} UTC` : 'has never run'
  return [{ rule: 'schedule_not_running', level, object, problem, remedy }]
}

function failureFindings({ runs }: ScheduleState): Finding[] {
  const ended = runs.filter(({ outcome }) => outcome !== 'running')
  const latest = [ended.find(({ jobs }) => jobs === null), ended.find(({ jobs }) => jobs?.includes('alerts'))]
  return latest.flatMap((run): Finding[] => {
    if (!run || run.outcome === 'succeeded') return []
    return [
      {
        rule: 'maintenance_failed',
        level: 'error',
        object: `The maintenance run of ${time(run.startedAt)} UTC`,
        problem: run.errors.length > 0 ? `failed: ${run.errors.join('; ')}` : 'was interrupted',
        remedy: `Read the maintenance function's log and fix the cause. To try again now, ${RUN_NOW}`,
      },
    ]
  })
}

async function stallFindings(db: Client): Promise<Finding[]> {
  return (await db.query(STALLED_RUNS)).rows.map(({ startedAt }) => ({
    rule: 'maintenance_failed',
    level: 'error',
    object: `The maintenance run of ${time(startedAt)} UTC`,
    problem: 'is called again and again, and no call has ended for ten minutes',
    remedy: "Read the maintenance function's log: a call may be passing its limit of time, CPU or memory.",
  }))
}

/** The sign of a wrong address, or of a function that refuses, which pg_cron reports as a success. */
async function lostCallFindings(
  db: Client,
  { jobs, runs }: ScheduleState,
  hasTokens: boolean,
): Promise<Finding[]> {
  const hasCalled = jobs.some(
    ({ name, lastStatus }) => name.endsWith('each-minute') && lastStatus === 'succeeded',
  )
  const areLost =
    (hasCalled && runs.length === 0) || (hasTokens && (await db.query(LOST_CALLS)).rows[0].found)
  if (!areLost) return []
  const problem =
    'sends its calls, but they do not reach the maintenance function; net._http_response has the replies'
  return [{ rule: 'schedule_not_running', level: 'error', object: 'pg_cron', problem, remedy: REINSTALL }]
}

function exposedKeyFindings({ jobs }: ScheduleState): Finding[] {
  if (!jobs.some(({ sendsSecretKey }) => sendsSecretKey)) return []
  return [
    {
      rule: 'schedule_sends_secret_key',
      level: 'warning',
      object: 'The schedule',
      problem: "sends the secret key through pg_net's queue, which every database role may read",
      remedy:
        'Run reviewops deploy, which renews it. If others can log in to the database, replace the key too.',
    },
  ]
}

/** pg_cron knows only that it queued a call, so the function's own record has the last word. */
export async function scheduleFindings(db: Client, dbUrl: string): Promise<Finding[]> {
  const schedule = await showSchedule(dbUrl)
  const [state] = (await db.query(STATE)).rows
  const remedy = state.hasCron
    ? REINSTALL
    : `This database has no pg_cron, so a timer of yours must ${RUN_NOW}`
  return [
    ...(state.hasCron ? cronFindings(schedule) : []),
    ...silenceFindings('The daily maintenance', state.dailyAt, state.dailyIsLate, remedy),
    ...silenceFindings('The alerts job of each minute', state.minuteAt, state.minuteIsLate, remedy),
    ...(await lostCallFindings(db, schedule, state.hasTokens)),
    ...failureFindings(schedule),
    ...(await stallFindings(db)),
    ...exposedKeyFindings(schedule),
  ]
}
