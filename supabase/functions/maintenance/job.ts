import type { JobResult } from '../_shared/contract/maintenance.ts'

/**
 * One bounded piece of upkeep, safe to repeat and to run twice at once. It fails by throwing.
 * All jobs of a call share a hosted function's 2 s of CPU, so none may use more than about half a second.
 */
export type Job = () => Promise<JobResult>
