import { Hono } from 'hono'
import type { CallerEnv } from '../../_shared/http/authenticate.ts'
import { bodyOf } from '../../_shared/http/validate.ts'
import { newOperationType, newPlatform } from '../../_shared/lookup-requests.ts'
import { call, type Row, type Sql, transact } from '../../_shared/postgres/database.ts'
import { secretKeyOnly } from '../secret-key-only.ts'

const platforms = (sql: Sql): Promise<Row[]> => sql.select('select * from public.platforms order by id')
const operationTypes = (sql: Sql): Promise<Row[]> =>
  sql.select('select * from public.operation_types order by id')

export const lookupRoutes = new Hono<CallerEnv>()

lookupRoutes.get('/lookups', async (c) => {
  const lookups = await transact(c.var.caller, async (sql) => ({
    platforms: await platforms(sql),
    operationTypes: await operationTypes(sql),
  }))
  return c.json(lookups)
})

lookupRoutes.get('/platforms', async (c) => c.json({ items: await transact(c.var.caller, platforms) }))

lookupRoutes.post('/platforms', secretKeyOnly, async (c) => {
  const [platform] = await call(c.var.caller, 'public.add_platform', await bodyOf(c, newPlatform))
  return c.json(platform)
})

lookupRoutes.get('/operations', async (c) => c.json({ items: await transact(c.var.caller, operationTypes) }))

lookupRoutes.post('/operations', secretKeyOnly, async (c) => {
  const [operation] = await call(c.var.caller, 'public.add_operation_type', await bodyOf(c, newOperationType))
  return c.json(operation)
})
