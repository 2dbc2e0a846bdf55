import { Hono } from 'hono'
import type { CallerEnv } from '../../_shared/authenticate.ts'
import { transact } from '../../_shared/database.ts'
import { diagnose } from '../../_shared/diagnosis/diagnose.ts'
import { accountReportQuery } from '../../_shared/log-queries.ts'
import { queryOf } from '../../_shared/validate.ts'

export const whyRoutes = new Hono<CallerEnv>()

whyRoutes.get('/reports/why', async (c) => {
  const query = queryOf(c, accountReportQuery)
  return c.json(await transact(c.var.caller, (sql) => diagnose(sql, query), { replica: true }))
})
