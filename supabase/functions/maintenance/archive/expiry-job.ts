import type { Job } from '../job.ts'
import { deleteExpired } from './delete-expired.ts'
import { projectBucket } from './storage.ts'

export const expiry: Job = () => deleteExpired(projectBucket())
