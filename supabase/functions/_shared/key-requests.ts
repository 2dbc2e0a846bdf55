import { z } from 'zod'
import { plainText, uuid } from './contract/fields.ts'
import { pageQuery } from './contract/paging.ts'

function limit(most: number): z.ZodOptional<z.ZodInt> {
  const rule = `must be a whole number from 1 to ${most}`
  return z.int(rule).min(1, rule).max(most, rule).optional()
}

const limits = {
  requestsPerMinute: limit(1_000_000),
  monthlyQuota: limit(1_000_000_000_000).describe('Log entries, reviews and screenshots in a UTC month.'),
}

export const newKey = z.object({ organizationId: uuid, name: plainText(200), ...limits })

export const keyLimits = z
  .object(limits)
  .refine((given) => Object.keys(given).length > 0, 'Give requestsPerMinute, monthlyQuota or both.')

export const keysQuery = z.object({ organizationId: uuid.optional(), ...pageQuery })
