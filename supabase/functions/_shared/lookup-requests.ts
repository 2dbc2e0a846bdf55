import { z } from 'zod'
import { plainText } from './contract/fields.ts'

const PLATFORM_RULE = 'must be up to 63 lowercase letters, digits and hyphens, such as google-maps'
const OPERATION_RULE = 'must be up to 63 capital letters, digits and underscores, such as GET_MENUS'

export const newPlatform = z.object({
  id: z.string(PLATFORM_RULE).regex(/^[a-z0-9][a-z0-9-]{0,62}$/, PLATFORM_RULE),
  name: plainText(200).optional().describe('As the console shows it. Made from the id by default.'),
})

export const newOperationType = z.object({
  id: z.string(OPERATION_RULE).regex(/^[A-Z][A-Z0-9_]{0,62}$/, OPERATION_RULE),
  isLoginAttempt: z
    .boolean('must be true or false')
    .optional()
    .describe('Its entries count towards the session profile.'),
})
