import { ApiError } from '../_shared/contract/api-error.ts'
import { archiveRoutes } from '../_shared/contract/archives.ts'
import {
  JOB_NAMES,
  type JobName,
  type MaintenanceReply,
  maintenanceRoutes,
  SCHEDULE_TOKEN_HEADER,
} from '../_shared/contract/maintenance.ts'
import { finishAfterReply } from '../_shared/http/after-reply.ts'
import { identify } from '../_shared/http/authenticate.ts'
import { createApp } from '../_shared/http/create-app.ts'
import { hashToken } from '../_shared/http/secret-token.ts'
import { type CredentialEnv, serve } from '../_shared/http/serve.ts'
import { call, callOne, SERVICE } from '../_shared/postgres/database.ts'
import { alerts } from './alerts/job.ts'
import { expiry } from './archive/expiry-job.ts'
import { archiveHandlers } from './archive/handlers.ts'
import { archive } from './archive/job.ts'
import { files } from './files/job.ts'
import { health } from './health/job.ts'
import type { Job } from './job.ts'
import { partitions } from './partitions/job.ts'
import { rollups } from './rollups/job.ts'
import { runJobs } from './run-jobs.ts'
import { describeSetup } from './setup.ts'
import { shipping } from './shipping/job.ts'

const JOBS: Record<JobName, Job> = { partitions, alerts, shipping, archive, expiry, rollups, files, health }

async function redeem(token: string, jobs: JobName[] | undefined): Promise<void> {
  const tokenHash = hashToken(token)
  const [isGood] = await call(SERVICE, 'private.redeem_maintenance_token', { tokenHash, jobs: jobs ?? null })
  if (!isGood) throw new ApiError('UNAUTHORIZED', 'This token is unknown, used, expired or for other jobs.')
}

function joinRun(names: JobName[]): Promise<number> {
  const jobs = names.length === JOB_NAMES.length ? null : names
  return callOne(SERVICE, 'private.begin_maintenance_call', { jobs })
}

async function runAndRecord(runId: number, names: JobName[]): Promise<MaintenanceReply> {
  const reply = await runJobs(names, JOBS)
  await call(SERVICE, 'private.end_maintenance_call', {
    runId,
    done: reply.done,
    ok: reply.ok,
    results: JSON.stringify(reply.jobs),
  })
  return { ...reply, runId }
}

export const app = createApp<CredentialEnv>('maintenance')

// The schedule's token opens one route, whose handler redeems it for the jobs in the body.
app.use(async (c, next) => {
  const isScheduled =
    c.req.method === 'POST' && c.req.path === '/maintenance' && c.req.header(SCHEDULE_TOKEN_HEADER)
  if (!isScheduled) await identify(c.req.raw, ['secret'])
  c.set('credential', isScheduled ? 'scheduleToken' : 'secretKey')
  await next()
})

serve(app, maintenanceRoutes, {
  'POST maintenance': async ({ body: { jobs } }, c) => {
    const token = c.req.header(SCHEDULE_TOKEN_HEADER)
    if (token) await redeem(token, jobs)
    const names = JOB_NAMES.filter((name) => jobs?.includes(name) ?? true)
    const runId = await joinRun(names)
    const work = runAndRecord(runId, names)
    if (!token) return work
    // pg_net sends nothing else while it waits, and keeps the reply where every database role can read it.
    finishAfterReply(work, `Run ${runId} was not recorded`)
    return c.json({ runId }, 202)
  },
  'GET maintenance/setup': describeSetup,
})
serve(app, archiveRoutes, archiveHandlers)
