import { z } from 'zod'

/** Every job, in the order of a full run. */
export const JOB_NAMES = [
  'partitions',
  'alerts',
  'shipping',
  'archive',
  'expiry',
  'rollups',
  'files',
  'health',
] as const

export type JobName = (typeof JOB_NAMES)[number]

export const maintenanceRequest = z.strictObject({
  jobs: z
    .array(z.enum(JOB_NAMES, `must be one of ${JOB_NAMES.join(', ')}`))
    .min(1, 'must name a job, or be left out')
    .optional()
    .describe('All of them by default.'),
})

/** Carries the token of one scheduled call. */
export const SCHEDULE_TOKEN_HEADER = 'x-maintenance-token'

export interface JobResult {
  /** False asks for another call soon. Work that has to wait for something else counts as done. */
  done: boolean
  /** Why the job failed. */
  error?: string
  [figure: string]: unknown
}

export interface MaintenanceReply {
  /** False while there is more to do: call again. */
  done: boolean
  /** False when a job failed. */
  ok: boolean
  runId: number
  jobs: Partial<Record<JobName, JobResult>>
}

export interface FunctionSetup {
  allowedOrigins: string[]
  /** Where the functions connect, or why they cannot. */
  database: { host: string; port: number; sslmode: string } | { error: string }
  /** Whether they were handed a key to check people's tokens with, and need not ask Auth for one. */
  holdsSigningKey: boolean
}
