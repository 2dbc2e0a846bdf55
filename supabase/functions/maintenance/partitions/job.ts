import { call, SERVICE } from '../../_shared/postgres/database.ts'
import type { Job } from '../job.ts'

/** Makes the coming months' partitions, so that ingest seldom has to. */
export const partitions: Job = async () => ({
  done: true,
  created: await call<string>(SERVICE, 'private.create_coming_partitions'),
})
