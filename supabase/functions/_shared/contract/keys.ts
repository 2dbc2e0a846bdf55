import { z } from 'zod'
import { plainText, timestamp, uuid } from './fields.ts'
import { pageOf, pageQuery } from './paging.ts'
import { model, type Routes, USER_OR_SECRET_KEY } from './route.ts'

function limit(most: number): z.ZodOptional<z.ZodInt> {
  const rule = `must be a whole number from 1 to ${most}`
  return z.int(rule).min(1, rule).max(most, rule).optional()
}

const limits = {
  requestsPerMinute: limit(1_000_000),
  monthlyQuota: limit(1_000_000_000_000).describe('Log entries, reviews and screenshots in a UTC month.'),
}

const newKey = z.object({ organizationId: uuid, name: plainText(200), ...limits })

const keyLimits = z
  .object(limits)
  .refine((given) => Object.keys(given).length > 0, 'Give requestsPerMinute, monthlyQuota or both.')

const keysQuery = z.object({ organizationId: uuid.optional(), ...pageQuery })

export const tenantKey = model('TenantKey', () =>
  z.object({
    id: uuid,
    organizationId: uuid,
    name: z.string(),
    prefix: z.string().describe("The key's first characters, to tell it from others."),
    requestsPerMinute: z.int(),
    monthlyQuota: z.int(),
    itemsThisMonth: z.int(),
    createdBy: uuid.nullable(),
    createdAt: timestamp,
    lastUsedAt: timestamp.nullable(),
    revokedAt: timestamp.nullable(),
  }),
)

export const keyUsage = model('KeyUsage', () =>
  z.object({ month: z.iso.date(), requests: z.int(), throttled: z.int(), items: z.int() }),
)

export const keyRoutes = {
  'POST api/keys': {
    summary: 'Issue a tenant key.',
    callers: USER_OR_SECRET_KEY,
    body: newKey,
    reply: () => tenantKey().extend({ key: z.string().describe('Shown only here.') }),
  },
  'GET api/keys': {
    summary: 'List tenant keys.',
    callers: USER_OR_SECRET_KEY,
    query: keysQuery,
    reply: pageOf(tenantKey),
  },
  'GET api/keys/:id': {
    summary: "A tenant key's usage by month, newest first.",
    callers: USER_OR_SECRET_KEY,
    reply: () => tenantKey().extend({ usage: z.array(keyUsage()) }),
  },
  'PATCH api/keys/:id': {
    summary: "Change a tenant key's limits.",
    callers: USER_OR_SECRET_KEY,
    body: keyLimits,
    pathLast: true,
    reply: tenantKey,
  },
  'DELETE api/keys/:id': {
    summary: 'Revoke a tenant key.',
    callers: USER_OR_SECRET_KEY,
    reply: tenantKey,
  },
} satisfies Routes
