import type { account } from '../../_shared/contract/accounts.ts'
import type { diagnosisRoutes } from '../../_shared/contract/diagnosis.ts'
import type { reportRoutes, sessionLine } from '../../_shared/contract/reports.ts'
import type { Infer } from '../../_shared/contract/route.ts'
import { diagnose } from '../../_shared/diagnosis/diagnose.ts'
import type { Handlers } from '../../_shared/http/serve.ts'
import { transact } from '../../_shared/postgres/database.ts'
import { logReport, report } from './report.ts'

type SessionLine = Infer<typeof sessionLine>

export const reportHandlers: Handlers<typeof reportRoutes> = {
  'GET api/reports/operations': ({ caller, query }) => logReport(caller, 'operations', query),
  'GET api/reports/proxies': ({ caller, query }) => logReport(caller, 'proxies', query),
  'GET api/reports/errors': ({ caller, query }) => logReport(caller, 'errors', query),
  'GET api/reports/fields': ({ caller, query }) => logReport(caller, 'fields', query),

  'GET api/reports/messages': ({ caller, query }) =>
    report(caller, query, async (sql, scope) => ({
      items: await sql.call('public.report_error_messages', { ...scope, accountId: query.accountId }),
    })),

  'GET api/reports/overview': ({ caller, query }) =>
    report(caller, query, async (sql, scope) => ({
      current: await sql.callOne('public.report_totals', scope),
      previous: await sql.callOne('public.report_totals', { ...scope, previous: true }),
      timeline: await sql.call('public.report_timeline', scope),
    })),

  'GET api/reports/sessions': ({ caller, query: { organizationId, platform } }) =>
    transact(
      caller,
      async (sql) => {
        const scope = { organizationId, platform }
        const [all, ...items] = await sql.call<SessionLine>('public.report_sessions', scope)
        const worst = await sql.call<{ account: Infer<typeof account> }>('public.list_accounts', {
          ...scope,
          needsRefresh: true,
          worstFirst: true,
        })
        return { all: all as SessionLine, items, needsRefresh: worst.map((row) => row.account) }
      },
      { replica: true },
    ),
}

export const diagnosisHandlers: Handlers<typeof diagnosisRoutes> = {
  'GET api/reports/why': ({ caller, query }) =>
    transact(caller, (sql) => diagnose(sql, query), { replica: true }),
}
