import type { z } from 'zod'
import type { Page } from '../../supabase/functions/_shared/contract/paging.ts'
import type { keyLimits, keysQuery, newKey } from '../../supabase/functions/_shared/key-requests.ts'
import { type Invoke, path } from './invoke.ts'
import type { TableRow, ViewRow } from './rows.ts'

export type TenantKey = ViewRow<'tenant_key_status', 'createdBy' | 'lastUsedAt' | 'revokedAt'>
export type KeyUsage = Omit<TableRow<'tenant_key_usage'>, 'keyId'>

export interface KeysClient {
  /** Issues a key for the organization's own scrapers. `key` is not shown again. */
  create(key: z.input<typeof newKey>): Promise<TenantKey & { key: string }>
  list(query?: z.input<typeof keysQuery>): Promise<Page<TenantKey>>
  /** A key with its usage by month, newest first. */
  get(id: string): Promise<TenantKey & { usage: KeyUsage[] }>
  setLimits(id: string, limits: z.input<typeof keyLimits>): Promise<TenantKey>
  revoke(id: string): Promise<TenantKey>
}

export function keysClient(invoke: Invoke): KeysClient {
  return {
    create: (key) => invoke('POST', 'api/keys', key),
    list: (query) => invoke('GET', 'api/keys', query),
    get: (id) => invoke('GET', path`api/keys/${id}`),
    setLimits: (id, limits) => invoke('PATCH', path`api/keys/${id}`, limits),
    revoke: (id) => invoke('DELETE', path`api/keys/${id}`),
  }
}
