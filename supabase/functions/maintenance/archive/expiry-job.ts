import { call, SERVICE } from '../../_shared/postgres/database.ts'
import type { Job } from '../job.ts'
import { deleteExpired } from './delete-expired.ts'
import { projectBucket } from './storage.ts'

/** Deletes the invitations and archives whose time is over. */
export const expiry: Job = async () => {
  await call(SERVICE, 'private.prune_invitations')
  return deleteExpired(projectBucket())
}
