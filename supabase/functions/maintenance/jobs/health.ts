import type { Job } from '../job.ts'

export const health: Job = async () => ({ done: true })
