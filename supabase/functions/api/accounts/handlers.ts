import { z } from 'zod'
import type { account, accountRoutes } from '../../_shared/contract/accounts.ts'
import { readCursor, toPage } from '../../_shared/contract/paging.ts'
import type { Infer } from '../../_shared/contract/route.ts'
import type { Handlers } from '../../_shared/http/serve.ts'
import { found } from '../../_shared/http/validate.ts'
import { call, callOne, transact } from '../../_shared/postgres/database.ts'

type Account = Infer<typeof account>

const rank = z.string().regex(/^-?\d+(\.\d+)?$/)

export const accountHandlers: Handlers<typeof accountRoutes> = {
  'POST api/accounts': ({ caller, body }) => callOne(caller, 'public.register_account', body),

  'GET api/accounts': async ({ caller, query: { order, cursor, limit, ...filters } }) => {
    const [afterRank, afterId] = readCursor(cursor, rank)
    const args = { ...filters, worstFirst: order === 'worst', afterRank, afterId, pageSize: limit + 1 }
    const rows = await call<{ account: Account; rank: string }>(caller, 'public.list_accounts', args)
    const { items, nextCursor } = toPage(rows, limit, (row) => [row.rank, row.account.id])
    return { items: items.map((row) => row.account), nextCursor }
  },

  'PUT api/accounts/:id/pause': ({ caller, params, body }) =>
    callOne(caller, 'private.pause_account', { accountId: params.id, until: body.until }),

  'DELETE api/accounts/:id/pause': ({ caller, params }) =>
    callOne(caller, 'private.resume_account', { accountId: params.id }),

  'GET api/reports/health': ({ caller, query }) =>
    transact(caller, async (sql) => ({
      items: await sql.call('public.report_health', query),
      checkedAt: await sql.callOne('private.alerts_checked_at'),
    })),

  'GET api/accounts/:id/runs': ({ caller, params: { id: accountId }, query: { days } }) =>
    transact(caller, async (sql) => {
      const [row] = await sql.select('select id from public.platform_accounts where id = $1', [accountId])
      found(row, `account ${accountId}`)
      return { items: await sql.call('public.account_runs', { accountId, days }) }
    }),

  'GET api/accounts/:id': ({ caller, params: { id: accountId } }) =>
    transact(caller, async (sql) => {
      const [row] = await sql.select<Account>('select * from public.account_sessions where id = $1', [
        accountId,
      ])
      return {
        ...found(row, `account ${accountId}`),
        lastSuccessAt: await sql.callOne('private.last_success_at', { accountId }),
        last100: await sql.callOne('public.report_recent_logins', { accountId }),
        errors: await sql.call('public.report_error_messages', { accountId, sampleSize: 100 }),
        recentYield: await sql.call('public.report_recent_yield', { accountId }),
      }
    }),
}
