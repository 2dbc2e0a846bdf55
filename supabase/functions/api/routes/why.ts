import { Hono } from 'hono'
import { diagnose } from '../../_shared/diagnosis/diagnose.ts'
import type { CallerEnv } from '../../_shared/http/authenticate.ts'
import { queryOf } from '../../_shared/http/validate.ts'
import { accountReportQuery } from '../../_shared/log-queries.ts'
import { transact } from '../../_shared/postgres/database.ts'

export const whyRoutes = new Hono<CallerEnv>()

whyRoutes.get('/reports/why', async (c) => {
  const query = queryOf(c, accountReportQuery)
  return c.json(await transact(c.var.caller, (sql) => diagnose(sql, query), { replica: true }))
})
