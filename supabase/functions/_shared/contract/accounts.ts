import { z } from 'zod'
import { externalId, plainText, queryFlag, timestamp, untilOrForGood, uuid } from './fields.ts'
import { authType, operationStatus } from './log-entry.ts'
import { pageOf, pageQuery } from './paging.ts'
import { model, type Routes, USER_OR_SECRET_KEY } from './route.ts'

export const grade = z.enum(['STABLE', 'UNSTABLE', 'CRITICAL'])

export const health = z.enum(['OK', 'FAILING', 'SILENT', 'EMPTY', 'PAUSED', 'NEW'])

const newAccount = z.object({
  organizationId: uuid,
  platform: plainText(63),
  externalId: externalId.describe("The login's own name or id at the platform."),
  userId: uuid.optional().describe('Whose login it is. The caller by default.'),
})

const accountsQuery = z.object({
  organizationId: uuid.optional(),
  platform: plainText(63).optional(),
  health: health.optional(),
  grade: grade.optional(),
  authType: authType.optional(),
  needsRefresh: queryFlag.optional(),
  q: plainText(255).optional().describe('A part of the external id.'),
  ids: z
    .string()
    .transform((list) => list.split(','))
    .pipe(z.array(uuid).max(100))
    .optional()
    .describe('Up to 100 ids, with commas between.'),
  order: z.enum(['newest', 'worst']).default('newest'),
  ...pageQuery,
})

export const session = model('Session', () =>
  z.object({
    authType,
    stabilityScore: z.number(),
    grade,
    totalLoginCount: z.int(),
    successLoginCount: z.int(),
    failedLoginCount: z.int(),
    lastLoginAt: timestamp,
    lastLoginStatus: operationStatus,
    recentLogins: z
      .array(z.object({ status: operationStatus, createdAt: timestamp }))
      .describe('The last 10 attempts, newest first.'),
    consecutiveFailures: z.int(),
    needsRefresh: z.boolean(),
  }),
)

export const account = model('Account', () =>
  z.object({
    id: uuid,
    organizationId: uuid,
    userId: uuid.nullable(),
    platform: z.string(),
    externalId: z.string(),
    isLoggedIn: z.boolean(),
    lastLoginAt: timestamp.nullable(),
    createdAt: timestamp,
    session: session().nullable().describe('Null until the account tries to log in.'),
    health: health.describe(
      'Against its own usual, as of the last minute. NEW has too little history to judge.',
    ),
    lastSuccessAt: timestamp.nullable().describe('Of any operation, as of the last minute.'),
    pausedUntil: timestamp.nullable().describe('Null unless it is paused. The year 9999 means for good.'),
  }),
)

export const errorMessageGroup = model('ErrorMessageGroup', () =>
  z.object({
    operationType: z.string(),
    errorType: z.string(),
    pattern: z.string().nullable(),
    example: z.string().nullable(),
    failed: z.int(),
    sampled: z.int(),
    lastSeenAt: timestamp,
  }),
)

const recentYield = model('RecentYield', () =>
  z.object({
    operationType: z.string(),
    countedRuns: z.int(),
    itemCount: z.int(),
    itemsPerRun: z.number(),
    emptyRuns: z.int(),
    emptyFields: z.array(z.object({ field: z.string(), runs: z.int() })),
  }),
)

export const accountDetails = model('AccountDetails', () =>
  z.object({
    ...account().shape,
    last100: z
      .object({ attempts: z.int(), successes: z.int(), score: z.number().nullable() })
      .describe('The score over the last 100 login attempts.'),
    errors: z.array(errorMessageGroup()).describe('The last 100 failures of any operation, grouped.'),
    recentYield: z.array(recentYield()).describe('What the last 100 successes brought back, by operation.'),
  }),
)

export const operationRuns = model('OperationRuns', () =>
  z.object({
    operationType: z.string(),
    usual: z
      .object({
        failureRate: z.number().nullable().describe('From 0 to 100, of the attempts that were not retried.'),
        durationMs: z.number().nullable(),
        itemsPerRun: z.number().nullable().describe('Of one success.'),
        emptyRate: z.number().nullable(),
        cadence: z
          .enum(['continuous', 'hourly', 'nightly', 'weekly', 'office hours', 'periodic', 'irregular'])
          .nullable(),
        periodSeconds: z.int().nullable(),
      })
      .describe('Each figure is null while there is too little history.'),
    dueAt: timestamp.nullable().describe('When it is overdue, unless it runs before.'),
    runs: z
      .array(
        z.object({
          startedAt: timestamp,
          endedAt: timestamp,
          total: z.int(),
          failed: z.int(),
          durationMs: z.number().nullable(),
          itemsPerRun: z.number().nullable(),
        }),
      )
      .describe('Each hour in which it ran, oldest first, measured as the usual is.'),
  }),
)

export const accountRoutes = {
  'POST api/accounts': {
    summary: 'Add an account. Safe to repeat.',
    callers: USER_OR_SECRET_KEY,
    body: newAccount,
    reply: account,
  },
  'GET api/accounts': {
    summary: 'List accounts, each with its session.',
    callers: USER_OR_SECRET_KEY,
    query: accountsQuery,
    reply: pageOf(account),
  },
  'GET api/accounts/:id': {
    summary: 'Why an account keeps failing.',
    callers: USER_OR_SECRET_KEY,
    reply: accountDetails,
  },
  'GET api/accounts/:id/runs': {
    summary: "An account's runs beside its usual, by operation, as of the last minute.",
    callers: USER_OR_SECRET_KEY,
    query: z.object({ days: z.coerce.number<number>().int().min(1).max(365).default(14) }),
    reply: () => z.object({ items: z.array(operationRuns()) }),
  },
  'PUT api/accounts/:id/pause': {
    summary: 'Open no alerts for an account. Its entries are still stored. For owners and admins.',
    callers: USER_OR_SECRET_KEY,
    body: untilOrForGood,
    reply: account,
  },
  'DELETE api/accounts/:id/pause': {
    summary: 'End a pause.',
    callers: USER_OR_SECRET_KEY,
    reply: account,
  },
  'GET api/reports/health': {
    summary: 'How many accounts have each health now, worst first.',
    callers: USER_OR_SECRET_KEY,
    query: accountsQuery.pick({ organizationId: true, platform: true }),
    reply: () =>
      z.object({
        items: z.array(z.object({ health, accounts: z.int() })),
        checkedAt: timestamp.nullable().describe('When health was last evaluated.'),
      }),
  },
} satisfies Routes
