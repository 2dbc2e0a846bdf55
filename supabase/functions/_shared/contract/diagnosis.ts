import { z } from 'zod'
import { DIMENSIONS, SIGNALS } from '../diagnosis/conditions.ts'
import { timestamp } from './fields.ts'
import { accountReportQuery, reportRange } from './reports.ts'
import { type Infer, model, type Routes, USER_OR_SECRET_KEY } from './route.ts'

const condition = () =>
  z.object({
    dimension: z.union([z.enum(DIMENSIONS), z.templateLiteral(['tag.', z.string()])]),
    value: z.string().nullable().describe('Null stands for entries that name no proxy.'),
  })

const blame = () => ({
  conditions: z
    .array(condition())
    .describe('Up to three values. Only operations that have them all are to blame.'),
  label: z.string().describe('The same in a few words, such as "GET_REVIEWS on platform-b".'),
  lookalikes: z
    .array(condition())
    .describe('Other values that cover exactly the same operations, and so could be the cause instead.'),
})

const usualError = model('UsualError', () =>
  z.object({
    errorType: z.string(),
    share: z.number().describe('The percentage of the newest 1,000 failures that have this type.'),
    pattern: z
      .string()
      .nullable()
      .describe('Their commonest message, without its ids and numbers. Null if they have none.'),
    example: z.string().nullable(),
  }),
)

/** A set of operations that failed more than the rest. Rates are 0 to 100. */
const incident = model('Incident', () =>
  z.object({
    sentence: z.string(),
    total: z.int().describe('Its operations, from when it began to when it ended.'),
    failed: z.int(),
    failureRate: z.number(),
    restFailureRate: z
      .number()
      .describe('The rate of the other operations that are alike in the other findings.'),
    usualFailureRate: z
      .number()
      .nullable()
      .describe('Its own rate at other times. Null if it has always failed so.'),
    excessFailures: z
      .number()
      .describe("The failures that it accounts for: those beyond what the rest's rate would give."),
    shareOfFailures: z.number().describe('The same, as a percentage of all failures in the range.'),
    usualError: usualError(),
    beganAt: timestamp.describe('Its first failure, or the one at which its failure rate rose.'),
    beganInRange: z
      .boolean()
      .describe(
        'False when it was failing from its first operations in the range, so may have begun earlier.',
      ),
    endedAt: timestamp.nullable().describe('Null unless it is seen to have recovered.'),
  }),
)

export const finding = model('Finding', () =>
  z.object({
    ...condition().shape,
    ...incident().shape,
    ...blame(),
    and: condition()
      .nullable()
      .describe('The second of its conditions. `dimension` and `value` are the first.'),
    isNew: z
      .boolean()
      .describe('Whether it is worse than its own usual. If not, it is unsteady or long-standing.'),
  }),
)

export const change = model('Change', () =>
  z
    .object({
      signal: z.enum(SIGNALS),
      ...blame(),
      sentence: z.string(),
      total: z
        .int()
        .describe('Its operations since it began. For latency and yield, the successes that tell.'),
      observed: z
        .number()
        .describe(
          'By signal: the percentage that failed, the typical milliseconds, the operations, or the percentage that came back poor.',
        ),
      usual: z.number().nullable().describe('The same as it usually is. Null if it has never been better.'),
      beganAt: timestamp,
      beganInRange: z.boolean(),
      usualError: usualError().nullable().describe('Null unless the signal is failures.'),
    })
    .describe('Something new that is still going on. It has no conditions when all traffic is hit.'),
)

const diagnosis = model('Diagnosis', () =>
  z.object({
    range: reportRange(),
    total: z.int(),
    failed: z.int(),
    sampled: z
      .boolean()
      .describe('Whether causes were sought in a sample. The counts of failures are exact even so.'),
    headline: change().nullable().describe('The change that does the most harm. Null when nothing is new.'),
    alsoNew: z.array(change()).describe('Further changes in latency, volume and yield.'),
    items: z.array(finding()).describe('What explains the failures: the new first, then the long-standing.'),
    outages: z
      .array(incident())
      .describe('Periods in which everything failed more, so that no value is to blame.'),
  }),
)

export type DiagnosisQuery = z.output<typeof accountReportQuery>
export type UsualError = Infer<typeof usualError>
export type Incident = Infer<typeof incident>
export type Change = Infer<typeof change>
export type Finding = Infer<typeof finding>
export type Diagnosis = Infer<typeof diagnosis>

export const diagnosisRoutes = {
  'GET api/reports/why': {
    summary:
      "What is new, and what explains the failures. It leaves out archived months, and all but the fleet's newest 2 million entries.",
    callers: USER_OR_SECRET_KEY,
    query: accountReportQuery,
    reply: diagnosis,
  },
} satisfies Routes
