import { z } from 'zod'
import { type Infer, model, type Routes } from './route.ts'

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

const maintenanceRequest = z.strictObject({
  jobs: z
    .array(z.enum(JOB_NAMES, `must be one of ${JOB_NAMES.join(', ')}`))
    .min(1, 'must name a job, or be left out')
    .optional()
    .describe('All of them by default.'),
})

/** Carries the token of one scheduled call. */
export const SCHEDULE_TOKEN_HEADER = 'x-maintenance-token'

const jobResult = model('JobResult', () =>
  z
    .looseObject({
      done: z.boolean().describe('False asks for another call soon. Work that has to wait counts as done.'),
      error: z.string().optional().describe('Why the job failed.'),
    })
    .describe("The other fields are the job's own figures."),
)

const maintenanceReply = model('MaintenanceReply', () =>
  z.object({
    done: z.boolean().describe('False while there is more to do: call again.'),
    ok: z.boolean().describe('False when a job failed.'),
    runId: z.int(),
    jobs: z.partialRecord(z.enum(JOB_NAMES), jobResult()),
  }),
)

const functionSetup = model('FunctionSetup', () =>
  z.object({
    allowedOrigins: z.array(z.string()),
    database: z
      .union([
        z.object({ host: z.string(), port: z.int(), sslmode: z.string() }),
        z.object({ error: z.string() }),
      ])
      .describe('Where the functions connect, or why they cannot.'),
    holdsSigningKey: z
      .boolean()
      .describe(
        "Whether they were handed a key to check people's tokens with, and need not ask Auth for one.",
      ),
  }),
)

export type JobResult = Infer<typeof jobResult>
export type MaintenanceReply = Infer<typeof maintenanceReply>
export type FunctionSetup = Infer<typeof functionSetup>

export const maintenanceRoutes = {
  'POST maintenance': {
    summary: 'Do a bounded piece of each upkeep job. Call again until done.',
    callers: ['secretKey', 'scheduleToken'],
    body: maintenanceRequest,
    reply: maintenanceReply,
    otherReplies: {
      202: {
        description: "The schedule's call is answered at once, and its jobs go on.",
        content: { 'application/json': () => z.object({ runId: z.int() }) },
      },
    },
  },
  'GET maintenance/setup': {
    summary: 'Show what the functions make of their settings.',
    callers: ['secretKey'],
    reply: functionSetup,
  },
} satisfies Routes
