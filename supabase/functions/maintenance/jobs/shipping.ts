import type { Job } from '../job.ts'

export const shipping: Job = async () => ({ done: true })
