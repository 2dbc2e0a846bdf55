import type { keyRoutes, keyUsage, tenantKey } from '../../_shared/contract/keys.ts'
import type { Infer } from '../../_shared/contract/route.ts'
import { keyPrefix, TENANT_KEY_PREFIX } from '../../_shared/contract/tenant-key.ts'
import { hashToken, newToken } from '../../_shared/http/secret-token.ts'
import type { Handlers } from '../../_shared/http/serve.ts'
import { found } from '../../_shared/http/validate.ts'
import { callOne, transact } from '../../_shared/postgres/database.ts'
import { newestFirst } from './newest-first.ts'

type TenantKey = Infer<typeof tenantKey>

export const keyHandlers: Handlers<typeof keyRoutes> = {
  'POST api/keys': async ({ caller, body }) => {
    const key = newToken(TENANT_KEY_PREFIX)
    const args = { ...body, prefix: keyPrefix(key), keyHash: hashToken(key) }
    return { ...(await callOne<TenantKey>(caller, 'private.issue_tenant_key', args)), key }
  },

  'GET api/keys': ({ caller, query: { organizationId = null, ...page } }) => {
    const source = 'select * from public.tenant_key_status where $4::uuid is null or organization_id = $4'
    return transact(caller, (sql) => newestFirst(sql, { source, values: [organizationId] }, page))
  },

  'GET api/keys/:id': ({ caller, params: { id } }) =>
    transact(caller, async (sql) => {
      const [key] = await sql.select<TenantKey>('select * from public.tenant_key_status where id = $1', [id])
      const usage = await sql.select<Infer<typeof keyUsage>>(
        'select month, requests, throttled, items from public.tenant_key_usage where key_id = $1 order by month desc',
        [id],
      )
      return { ...found(key, `key ${id}`), usage }
    }),

  'PATCH api/keys/:id': ({ caller, params, body }) =>
    callOne(caller, 'private.limit_tenant_key', { ...body, keyId: params.id }),

  'DELETE api/keys/:id': ({ caller, params }) =>
    callOne(caller, 'private.revoke_tenant_key', { keyId: params.id }),
}
