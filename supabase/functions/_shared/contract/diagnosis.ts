import { z } from 'zod'
import { DIMENSIONS } from '../diagnosis/cells.ts'
import { timestamp } from './fields.ts'
import { accountReportQuery, reportRange } from './reports.ts'
import { type Infer, model, type Routes, USER_OR_SECRET_KEY } from './route.ts'

const condition = () =>
  z.object({
    dimension: z.enum(DIMENSIONS),
    value: z.string().nullable().describe('Null stands for entries that name no proxy.'),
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
    and: condition()
      .nullable()
      .describe('The other half of a pair: only operations that have both values are to blame.'),
    label: z.string().describe('The finding in a few words, such as "GET_REVIEWS on platform-b".'),
    lookalikes: z
      .array(condition())
      .describe('Other values that cover exactly the same operations, and so could be the cause instead.'),
  }),
)

const diagnosis = model('Diagnosis', () =>
  z.object({
    range: reportRange(),
    total: z.int(),
    failed: z.int(),
    sampled: z
      .boolean()
      .describe(
        'Whether causes were sought in a sample. Only restFailureRate and what follows from it are then estimates.',
      ),
    items: z.array(finding()).describe('Likeliest cause first. Empty when nothing stands out.'),
    outages: z
      .array(incident())
      .describe('Periods in which everything failed more, so that no value is to blame.'),
  }),
)

export type DiagnosisQuery = z.output<typeof accountReportQuery>
export type UsualError = Infer<typeof usualError>
export type Incident = Infer<typeof incident>
export type Finding = Infer<typeof finding>
export type Diagnosis = Infer<typeof diagnosis>

export const diagnosisRoutes = {
  'GET api/reports/why': {
    summary:
      "What explains the failures. It leaves out archived months, and all but the fleet's newest 2 million entries.",
    callers: USER_OR_SECRET_KEY,
    query: accountReportQuery,
    reply: diagnosis,
  },
} satisfies Routes
