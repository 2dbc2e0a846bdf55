import type { Job } from '../job.ts'

export const alerts: Job = async () => ({ done: true })
