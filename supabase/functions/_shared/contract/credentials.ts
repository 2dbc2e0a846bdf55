import { z } from 'zod'
import { timestamp, uuid } from './fields.ts'
import { pageOf } from './paging.ts'
import { model, type Routes, USER_OR_SECRET_KEY } from './route.ts'

// Not trimmed or cleaned: a token must come back exactly as it was given.
const token = z
  .string('must be text')
  .min(1, 'must not be empty')
  .max(65_536, 'must have at most 65536 characters')

const newCredentials = z.object({
  accessToken: token,
  refreshToken: token.nullish(),
  expiresAt: timestamp.nullish().describe('When the access token ends. It is not encrypted.'),
})

const rotationStep = z.object({
  cursor: uuid.optional().describe('The nextCursor of the step before.'),
  limit: z.int().min(1).max(200).default(200),
})

const credentials = model('Credentials', () =>
  z.object({
    accountId: uuid,
    accessToken: z.string(),
    refreshToken: z.string().nullable(),
    expiresAt: timestamp.nullable(),
    updatedAt: timestamp,
  }),
)

export const credentialKey = model('CredentialKey', () =>
  z.object({
    keyId: z.string(),
    state: z
      .enum(['current', 'older', 'missing'])
      .describe('missing: tokens are under a key that the api function no longer has.'),
    accounts: z.int(),
  }),
)

const rotationProgress = model('RotationProgress', () =>
  z.object({
    keyId: z.string(),
    rotated: z.int(),
    unreadable: z.array(uuid).describe('Accounts whose tokens no key opens. They are left as they are.'),
    nextCursor: uuid.nullable(),
  }),
)

export const credentialRoutes = {
  'PUT api/accounts/:id/credentials': {
    summary: "Encrypt and store an account's tokens.",
    callers: USER_OR_SECRET_KEY,
    body: newCredentials,
    reply: () => z.object({ accountId: uuid, updatedAt: timestamp }),
  },
  'GET api/accounts/:id/credentials': {
    summary: "Read an account's tokens.",
    callers: ['secretKey'],
    reply: credentials,
  },
  'DELETE api/accounts/:id/credentials': {
    summary: "Delete an account's tokens.",
    callers: USER_OR_SECRET_KEY,
    reply: () => z.object({ deleted: z.boolean() }),
  },
  'GET api/credentials/keys': {
    summary: 'Count accounts by encryption key.',
    callers: ['secretKey'],
    reply: pageOf(credentialKey),
  },
  'POST api/credentials/rotate': {
    summary: 'Move up to 200 accounts to the current encryption key.',
    callers: ['secretKey'],
    body: rotationStep,
    reply: rotationProgress,
  },
} satisfies Routes
