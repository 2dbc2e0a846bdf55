import type { Job } from '../job.ts'

export const archive: Job = async () => ({ done: true })
