import type { Job } from '../job.ts'

export const rollups: Job = async () => ({ done: true })
