import { Hono } from 'hono'
import type { CallerEnv } from '../../_shared/http/authenticate.ts'
import { queryOf } from '../../_shared/http/validate.ts'
import { accountReportQuery, rankedReportQuery, reportQuery } from '../../_shared/log-queries.ts'
import { type Row, transact } from '../../_shared/postgres/database.ts'
import { logReport, report } from '../log-store.ts'

export const reportRoutes = new Hono<CallerEnv>().basePath('/reports')

reportRoutes.get('/operations', async (c) =>
  c.json(await logReport(c.var.caller, 'operations', queryOf(c, reportQuery))),
)

reportRoutes.get('/proxies', async (c) =>
  c.json(await logReport(c.var.caller, 'proxies', queryOf(c, rankedReportQuery))),
)

reportRoutes.get('/errors', async (c) =>
  c.json(await logReport(c.var.caller, 'errors', queryOf(c, rankedReportQuery))),
)

reportRoutes.get('/fields', async (c) =>
  c.json(await logReport(c.var.caller, 'fields', queryOf(c, rankedReportQuery))),
)

reportRoutes.get('/messages', async (c) => {
  const query = queryOf(c, accountReportQuery)
  const messages = await report(c.var.caller, query, async (sql, scope) => ({
    items: await sql.call('public.report_error_messages', { ...scope, accountId: query.accountId }),
  }))
  return c.json(messages)
})

reportRoutes.get('/overview', async (c) => {
  const overview = await report(c.var.caller, queryOf(c, reportQuery), async (sql, scope) => {
    const [current] = await sql.call('public.report_totals', scope)
    const [previous] = await sql.call('public.report_totals', { ...scope, previous: true })
    return { current, previous, timeline: await sql.call('public.report_timeline', scope) }
  })
  return c.json(overview)
})

// Sessions are state, not history, so a range or a tag changes nothing here.
reportRoutes.get('/sessions', async (c) => {
  const { organizationId, platform } = queryOf(c, reportQuery)
  const scope = { organizationId, platform }
  const sessions = await transact(
    c.var.caller,
    async (sql) => {
      const [all, ...items] = await sql.call('public.report_sessions', scope)
      const worst = await sql.call<{ account: Row }>('public.list_accounts', {
        ...scope,
        needsRefresh: true,
        worstFirst: true,
      })
      return { all, items, needsRefresh: worst.map((row) => row.account) }
    },
    { replica: true },
  )
  return c.json(sessions)
})
