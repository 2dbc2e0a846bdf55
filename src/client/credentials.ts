import type { z } from 'zod'
import type { Page } from '../../supabase/functions/_shared/contract/paging.ts'
import type { newCredentials, rotationStep } from '../../supabase/functions/_shared/credential-requests.ts'
import { type Invoke, path } from './invoke.ts'

export interface Credentials {
  accountId: string
  accessToken: string
  refreshToken: string | null
  expiresAt: string | null
  updatedAt: string
}

export interface CredentialKey {
  keyId: string
  /** `missing`: tokens are under a key that the api function no longer has. */
  state: 'current' | 'older' | 'missing'
  accounts: number
}

export interface RotationStep {
  keyId: string
  rotated: number
  /** Accounts whose tokens no key opens. They are left as they are. */
  unreadable: string[]
  nextCursor: string | null
}

export interface CredentialsClient {
  /** Replaces both of an account's tokens. For workers, and the organization's admins and owners. */
  set(
    accountId: string,
    credentials: z.input<typeof newCredentials>,
  ): Promise<Pick<Credentials, 'accountId' | 'updatedAt'>>
  delete(accountId: string): Promise<{ deleted: boolean }>
  /** Needs the secret key, as `keys` and `rotate` do. */
  get(accountId: string): Promise<Credentials>
  /** How many accounts each encryption key protects. */
  keys(): Promise<Page<CredentialKey>>
  /** Moves some accounts to the current key. Call it again with `nextCursor` until that is null. */
  rotate(step?: z.input<typeof rotationStep>): Promise<RotationStep>
}

export function credentialsClient(invoke: Invoke): CredentialsClient {
  return {
    set: (accountId, credentials) => invoke('PUT', path`api/accounts/${accountId}/credentials`, credentials),
    delete: (accountId) => invoke('DELETE', path`api/accounts/${accountId}/credentials`),
    get: (accountId) => invoke('GET', path`api/accounts/${accountId}/credentials`),
    keys: () => invoke('GET', 'api/credentials/keys'),
    rotate: (step) => invoke('POST', 'api/credentials/rotate', step),
  }
}
