import type { lookupRoutes } from '../../_shared/contract/lookups.ts'
import type { Handlers } from '../../_shared/http/serve.ts'
import { callOne, transact } from '../../_shared/postgres/database.ts'

const PLATFORMS = 'select * from public.platforms order by id'
const OPERATION_TYPES = 'select * from public.operation_types order by id'

export const lookupHandlers: Handlers<typeof lookupRoutes> = {
  'GET api/lookups': ({ caller }) =>
    transact(caller, async (sql) => ({
      platforms: await sql.select(PLATFORMS),
      operationTypes: await sql.select(OPERATION_TYPES),
    })),

  'GET api/platforms': ({ caller }) =>
    transact(caller, async (sql) => ({ items: await sql.select(PLATFORMS) })),

  'POST api/platforms': ({ caller, body }) => callOne(caller, 'public.add_platform', body),

  'GET api/operations': ({ caller }) =>
    transact(caller, async (sql) => ({ items: await sql.select(OPERATION_TYPES) })),

  'POST api/operations': ({ caller, body }) => callOne(caller, 'public.add_operation_type', body),
}
