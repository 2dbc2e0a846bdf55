import { z } from 'zod'
import { externalId, plainText, queryFlag, uuid } from './fields.ts'
import { authType } from './log-entry.ts'
import { pageQuery } from './paging.ts'

export const newAccount = z.object({
  organizationId: uuid,
  platform: plainText(63),
  externalId: externalId.describe("The login's own name or id at the platform."),
  userId: uuid.optional().describe('Whose login it is. The caller by default.'),
})

export const accountsQuery = z.object({
  organizationId: uuid.optional(),
  platform: plainText(63).optional(),
  grade: z.enum(['STABLE', 'UNSTABLE', 'CRITICAL']).optional(),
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
