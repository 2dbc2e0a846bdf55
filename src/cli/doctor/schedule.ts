import type { Client } from 'pg'
import { type ScheduleState, showSchedule } from '../archive/schedule.ts'
import { CRON_JOBS } from '../archive/schedule-jobs.ts'
import { time } from '../format.ts'
import type { Finding } from './finding.ts'

const REINSTALL = 'Run: reviewops schedule install. It also stores the present secret key for the calls.'

const RUN_NOW = 'POST to /functions/v1/maintenance with the secret key until it answers done.'

const STATE = `
  select exists (select from pg_available_extensions where name = 'pg_cron') or to_regclass('cron.job') is not null as "hasCron",
    to_json(max(called_at) filter (where jobs is null)) as "dailyAt",
    to_json(max(called_at) filter (where 'alerts' = any (jobs))) as "minuteAt",
    max(called_at) filter (where jobs is null)
      < now() - make_interval(hours => private.setting('alert_maintenance_silent_hours')::integer) as "dailyIsLate",
    max(called_at) filter (where 'alerts' = any (jobs)) < now() - interval '10 minutes' as "minuteIsLate"
  from private.maintenance_runs`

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
        remedy: `Read the maintenance function's log and mend the cause. To try again now, ${RUN_NOW}`,
      },
    ]
  })
}

/** The sign of a wrong address or key in Vault, which pg_cron reports as a success. */
function lostCallFindings({ jobs, runs }: ScheduleState): Finding[] {
  const hasCalled = jobs.some(
    ({ name, lastStatus }) => name.endsWith('each-minute') && lastStatus === 'succeeded',
  )
  if (!hasCalled || runs.length > 0) return []
  const problem =
    'sends its calls, but none has reached the maintenance function; net._http_response has the replies'
  return [{ rule: 'schedule_not_running', level: 'error', object: 'pg_cron', problem, remedy: REINSTALL }]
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
    ...lostCallFindings(schedule),
    ...failureFindings(schedule),
  ]
}
