import { Hono } from 'hono'
import { keyPrefix, TENANT_KEY_PREFIX } from '../../_shared/contract/tenant-key.ts'
import type { CallerEnv } from '../../_shared/http/authenticate.ts'
import { hashToken, newToken } from '../../_shared/http/secret-token.ts'
import { bodyOf, found, idOf, queryOf } from '../../_shared/http/validate.ts'
import { keyLimits, keysQuery, newKey } from '../../_shared/key-requests.ts'
import { call, transact } from '../../_shared/postgres/database.ts'
import { newestFirst } from '../newest-first.ts'

export const keyRoutes = new Hono<CallerEnv>()

keyRoutes.post('/keys', async (c) => {
  const body = await bodyOf(c, newKey)
  const key = newToken(TENANT_KEY_PREFIX)
  const args = { ...body, prefix: keyPrefix(key), keyHash: await hashToken(key) }
  const [issued] = await call(c.var.caller, 'private.issue_tenant_key', args)
  return c.json({ ...issued, key })
})

keyRoutes.get('/keys', async (c) => {
  const { organizationId = null, ...page } = queryOf(c, keysQuery)
  const source = 'select * from public.tenant_key_status where $4::uuid is null or organization_id = $4'
  const listing = { source, values: [organizationId] }
  return c.json(await transact(c.var.caller, (sql) => newestFirst(sql, listing, page)))
})

keyRoutes.get('/keys/:id', async (c) => {
  const keyId = idOf(c)
  const details = await transact(c.var.caller, async (sql) => {
    const [key] = await sql.select('select * from public.tenant_key_status where id = $1', [keyId])
    const usage = await sql.select(
      'select month, requests, throttled, items from public.tenant_key_usage where key_id = $1 order by month desc',
      [keyId],
    )
    return { ...found(key, `key ${keyId}`), usage }
  })
  return c.json(details)
})

keyRoutes.patch('/keys/:id', async (c) => {
  const limits = await bodyOf(c, keyLimits)
  const [key] = await call(c.var.caller, 'private.limit_tenant_key', { ...limits, keyId: idOf(c) })
  return c.json(key)
})

keyRoutes.delete('/keys/:id', async (c) => {
  const [key] = await call(c.var.caller, 'private.revoke_tenant_key', { keyId: idOf(c) })
  return c.json(key)
})
