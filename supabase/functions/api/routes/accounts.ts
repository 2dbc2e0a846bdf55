import { Hono } from 'hono'
import { z } from 'zod'
import { accountsQuery, newAccount } from '../../_shared/account-requests.ts'
import type { CallerEnv } from '../../_shared/authenticate.ts'
import { call, transact } from '../../_shared/database.ts'
import { readCursor, toPage } from '../../_shared/paging.ts'
import { bodyOf, found, idOf, queryOf } from '../../_shared/validate.ts'

interface RankedAccount {
  account: { id: string }
  rank: string
}

const rank = z.string().regex(/^-?\d+(\.\d+)?$/)

export const accountRoutes = new Hono<CallerEnv>()

accountRoutes.post('/accounts', async (c) => {
  const [account] = await call(c.var.caller, 'public.register_account', await bodyOf(c, newAccount))
  return c.json(account)
})

accountRoutes.get('/accounts', async (c) => {
  const { order, cursor, limit, ...filters } = queryOf(c, accountsQuery)
  const [afterRank, afterId] = readCursor(cursor, rank)
  const args = { ...filters, worstFirst: order === 'worst', afterRank, afterId, pageSize: limit + 1 }
  const rows = await call<RankedAccount>(c.var.caller, 'public.list_accounts', args)
  const { items, nextCursor } = toPage(rows, limit, (row) => [row.rank, row.account.id])
  return c.json({ items: items.map((row) => row.account), nextCursor })
})

accountRoutes.get('/accounts/:id', async (c) => {
  const accountId = idOf(c)
  const account = await transact(c.var.caller, async (sql) => {
    const [row] = await sql.select('select * from public.account_sessions where id = $1', [accountId])
    const details = found(row, `account ${accountId}`)
    const [last100] = await sql.call('public.report_recent_logins', { accountId })
    const errors = await sql.call('public.report_error_messages', { accountId, sampleSize: 100 })
    const recentYield = await sql.call('public.report_recent_yield', { accountId })
    return { ...details, last100, errors, recentYield }
  })
  return c.json(account)
})
