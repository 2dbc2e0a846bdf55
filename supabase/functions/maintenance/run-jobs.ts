import type { JobName, JobResult, MaintenanceReply } from '../_shared/contract/maintenance.ts'
import type { Job } from './job.ts'

async function attempt(name: JobName, job: Job): Promise<JobResult> {
  try {
    return await job()
  } catch (error) {
    console.error(`The ${name} job failed:`, error)
    // Done, since calling again at once would only fail again. The next run tries afresh.
    return { done: true, error: error instanceof Error ? error.message || error.name : String(error) }
  }
}

/** Runs the named jobs in turn. One that fails does not stop the others. */
export async function runJobs(
  names: readonly JobName[],
  jobs: Record<JobName, Job>,
): Promise<Omit<MaintenanceReply, 'runId'>> {
  const results: MaintenanceReply['jobs'] = {}
  let done = true
  for (const name of names) {
    // It judges the state that a run leaves, so only the run's last call includes it.
    if (name === 'health' && !done) continue
    // A backlog of shipping has used this call's CPU and memory, and a drop would wait for it anyway.
    if (name === 'archive' && results.shipping?.done === false) continue
    const result = await attempt(name, jobs[name])
    results[name] = result
    done &&= result.done
  }
  return { done, ok: Object.values(results).every((result) => result.error === undefined), jobs: results }
}
