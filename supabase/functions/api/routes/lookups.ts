import { Hono } from 'hono'
import type { CallerEnv } from '../../_shared/authenticate.ts'
import { transact } from '../../_shared/database.ts'

export const lookupRoutes = new Hono<CallerEnv>()

lookupRoutes.get('/lookups', async (c) => {
  const lookups = await transact(c.var.caller, async (sql) => ({
    platforms: await sql.select('select * from public.platforms order by id'),
    operationTypes: await sql.select('select * from public.operation_types order by id'),
  }))
  return c.json(lookups)
})
