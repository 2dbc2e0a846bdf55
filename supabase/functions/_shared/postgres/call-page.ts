import { MAX_PAGE_BYTES, type PageRows } from '../contract/paging.ts'
import { type Caller, type Sql, transact } from './database.ts'

/** As `call`, for a list whose rows may be large: it stops at `MAX_PAGE_BYTES`. */
export function callPage<T>(caller: Caller, ...invocation: Parameters<Sql['call']>): Promise<PageRows<T>> {
  return transact(caller, async (sql) => {
    await sql.openCursor('page', ...invocation)
    return sql.callOne<PageRows<T>>('private.fetch_page', { page: 'page', maxBytes: MAX_PAGE_BYTES })
  })
}
