import {
  type JobName,
  SCHEDULE_TOKEN_HEADER,
} from '../../../supabase/functions/_shared/contract/maintenance.ts'

/** The name in Vault of the project's address. */
export const URL_SECRET = 'reviewops_project_url'
/** Where a schedule installed by 0.1.0 keeps the secret key, which it sends with each call. */
export const KEY_SECRET = 'reviewops_secret_key'

export const JOB_PREFIX = 'reviewops-'

export interface CronJob {
  name: string
  /** pg_cron reads it in UTC on Supabase. */
  schedule: string
  command: string
}

/** The function answers before it works, so the timeout need only cover a cold start. */
function callMaintenance(jobs?: JobName[]): string {
  const token = `private.issue_maintenance_token(${jobs ? `'{${jobs.join(',')}}'` : 'null'})`
  return `select net.http_post(
  url := (select decrypted_secret from vault.decrypted_secrets where name = '${URL_SECRET}') || '/functions/v1/maintenance',
  headers := jsonb_build_object('Content-Type', 'application/json', '${SCHEDULE_TOKEN_HEADER}', ${token}),
  body := '${JSON.stringify({ jobs })}'::jsonb,
  timeout_milliseconds := 10000
)`
}

export const CRON_JOBS: CronJob[] = [
  { name: `${JOB_PREFIX}daily`, schedule: '0 3 * * *', command: callMaintenance() },
  {
    name: `${JOB_PREFIX}until-done`,
    schedule: '10 seconds',
    command: `${callMaintenance()} where private.maintenance_needs_call()`,
  },
  {
    name: `${JOB_PREFIX}each-minute`,
    schedule: '* * * * *',
    command: callMaintenance(['alerts', 'shipping']),
  },
  {
    // pg_cron never trims its own history, and these jobs add ten thousand rows a day.
    name: `${JOB_PREFIX}trim-history`,
    schedule: '30 2 * * *',
    command: `delete from cron.job_run_details
where start_time < now() - interval '2 days' and jobid in (select jobid from cron.job where jobname like '${JOB_PREFIX}%')`,
  },
]
