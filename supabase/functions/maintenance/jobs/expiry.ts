import { deleteExpired } from '../archive/delete-expired.ts'
import { projectBucket } from '../archive/storage.ts'
import type { Job } from '../job.ts'

export const expiry: Job = () => deleteExpired(projectBucket())
