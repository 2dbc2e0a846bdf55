import { authenticate, type CallerEnv } from '../_shared/authenticate.ts'
import { createApp } from '../_shared/create-app.ts'
import { call, SERVICE } from '../_shared/database.ts'
import { JOB_NAMES, type JobName, maintenanceRequest } from '../_shared/maintenance-requests.ts'
import { bodyOf } from '../_shared/validate.ts'
import { archiveRoutes } from './archive/routes.ts'
import type { Job } from './job.ts'
import { alerts } from './jobs/alerts.ts'
import { archive } from './jobs/archive.ts'
import { expiry } from './jobs/expiry.ts'
import { files } from './jobs/files.ts'
import { health } from './jobs/health.ts'
import { partitions } from './jobs/partitions.ts'
import { rollups } from './jobs/rollups.ts'
import { shipping } from './jobs/shipping.ts'
import { runJobs } from './run-jobs.ts'

const JOBS: Record<JobName, Job> = { partitions, alerts, shipping, archive, expiry, rollups, files, health }

export const app = createApp<CallerEnv>('maintenance')

app.use(authenticate('secret'))
app.route('/', archiveRoutes)

app.post('/', async (c) => {
  const { jobs = JOB_NAMES } = await bodyOf(c, maintenanceRequest)
  const names = JOB_NAMES.filter((name) => jobs.includes(name))
  const [runId] = await call<number>(SERVICE, 'private.begin_maintenance_call', {
    jobs: names.length === JOB_NAMES.length ? null : names,
  })
  const reply = await runJobs(names, JOBS)
  await call(SERVICE, 'private.end_maintenance_call', {
    runId,
    done: reply.done,
    ok: reply.ok,
    results: JSON.stringify(reply.jobs),
  })
  return c.json({ ...reply, runId })
})
