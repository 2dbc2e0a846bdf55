import type { Job } from '../job.ts'

export const expiry: Job = async () => ({ done: true })
