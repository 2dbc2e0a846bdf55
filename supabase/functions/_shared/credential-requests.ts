import { z } from 'zod'
import { timestamp, uuid } from './contract/fields.ts'

// Not trimmed or cleaned: a token must come back exactly as it was given.
const token = z
  .string('must be text')
  .min(1, 'must not be empty')
  .max(65_536, 'must have at most 65536 characters')

export const newCredentials = z.object({
  accessToken: token,
  refreshToken: token.nullish(),
  expiresAt: timestamp.nullish().describe('When the access token ends. It is not encrypted.'),
})

export const rotationStep = z.object({
  cursor: uuid.optional().describe('The nextCursor of the step before.'),
  limit: z.int().min(1).max(200).default(200),
})
