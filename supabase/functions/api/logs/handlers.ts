import type { logRoutes } from '../../_shared/contract/logs.ts'
import type { Handlers } from '../../_shared/http/serve.ts'
import { listLogs } from './list-logs.ts'

export const logHandlers: Handlers<typeof logRoutes> = {
  'GET api/logs': ({ caller, query }) => listLogs(caller, query),
}
