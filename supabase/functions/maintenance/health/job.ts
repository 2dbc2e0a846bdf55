import { call, SERVICE } from '../../_shared/postgres/database.ts'
import type { Job } from '../job.ts'

/** Runs the security and budget checks. What they find is an alert, and no failure of the job. */
export const health: Job = async () => {
  const [figures] = await call(SERVICE, 'private.check_health')
  return { done: true, ...figures }
}
