import { z } from 'zod'
import { plainText } from './fields.ts'
import { model, type Routes, USER_OR_SECRET_KEY } from './route.ts'

const PLATFORM_RULE = 'must be up to 63 lowercase letters, digits and hyphens, such as google-maps'
const OPERATION_RULE = 'must be up to 63 capital letters, digits and underscores, such as GET_MENUS'
const LENGTH_RULE = 'must be a whole number from 0 to 10,000'

const newPlatform = z.object({
  id: z.string(PLATFORM_RULE).regex(/^[a-z0-9][a-z0-9-]{0,62}$/, PLATFORM_RULE),
  name: plainText(200).optional().describe('As the console shows it. Made from the id by default.'),
  replyMaxLength: z
    .int(LENGTH_RULE)
    .min(0, LENGTH_RULE)
    .max(10_000, LENGTH_RULE)
    .optional()
    .describe(
      'The most characters in a reply, or 0 for no limit. Also set on a platform that is already there.',
    ),
})

const newOperationType = z.object({
  id: z.string(OPERATION_RULE).regex(/^[A-Z][A-Z0-9_]{0,62}$/, OPERATION_RULE),
  isLoginAttempt: z
    .boolean('must be true or false')
    .optional()
    .describe('Its entries count towards the session profile.'),
})

export const platform = model('Platform', () =>
  z.object({ id: z.string(), name: z.string(), replyMaxLength: z.int().nullable() }),
)

export const operationType = model('OperationType', () =>
  z.object({ id: z.string(), isLoginAttempt: z.boolean() }),
)

export const lookupRoutes = {
  'GET api/lookups': {
    summary: 'The platforms and operation types.',
    callers: USER_OR_SECRET_KEY,
    reply: () => z.object({ platforms: z.array(platform()), operationTypes: z.array(operationType()) }),
  },
  'GET api/platforms': {
    summary: 'List the platforms.',
    callers: USER_OR_SECRET_KEY,
    reply: () => z.object({ items: z.array(platform()) }),
  },
  'POST api/platforms': {
    summary: 'Add a platform. Safe to repeat.',
    callers: ['secretKey'],
    body: newPlatform,
    reply: platform,
  },
  'GET api/operations': {
    summary: 'List the operation types.',
    callers: USER_OR_SECRET_KEY,
    reply: () => z.object({ items: z.array(operationType()) }),
  },
  'POST api/operations': {
    summary: 'Add an operation type. Safe to repeat.',
    callers: ['secretKey'],
    body: newOperationType,
    reply: operationType,
  },
} satisfies Routes
