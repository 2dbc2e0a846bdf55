/** The names of the two secrets in Vault. */
export const URL_SECRET = 'reviewops_project_url'
export const KEY_SECRET = 'reviewops_secret_key'

export const JOB_PREFIX = 'reviewops-'

export interface CronJob {
  name: string
  /** pg_cron reads it in UTC on Supabase. */
  schedule: string
  command: string
}

function secret(name: string): string {
  return `(select decrypted_secret from vault.decrypted_secrets where name = '${name}')`
}

/** The key is read at each call, so it is never in the job's text or its history. */
function callMaintenance(body: object): string {
  return `select net.http_post(
  url := ${secret(URL_SECRET)} || '/functions/v1/maintenance',
  headers := jsonb_build_object('Content-Type', 'application/json', 'apikey', ${secret(KEY_SECRET)}),
  body := '${JSON.stringify(body)}'::jsonb,
  timeout_milliseconds := 150000
)`
}

export const CRON_JOBS: CronJob[] = [
  { name: `${JOB_PREFIX}daily`, schedule: '0 3 * * *', command: callMaintenance({}) },
  {
    name: `${JOB_PREFIX}until-done`,
    schedule: '10 seconds',
    command: `${callMaintenance({})} where private.maintenance_needs_call()`,
  },
  {
    name: `${JOB_PREFIX}each-minute`,
    schedule: '* * * * *',
    command: callMaintenance({ jobs: ['alerts', 'shipping'] }),
  },
  {
    // pg_cron never trims its own history, and these jobs add ten thousand rows a day.
    name: `${JOB_PREFIX}trim-history`,
    schedule: '30 2 * * *',
    command: `delete from cron.job_run_details
where start_time < now() - interval '2 days' and jobid in (select jobid from cron.job where jobname like '${JOB_PREFIX}%')`,
  },
]
