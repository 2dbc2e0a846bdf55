import { Hono } from 'hono'
import type { CallerEnv } from '../../_shared/http/authenticate.ts'
import { queryOf } from '../../_shared/http/validate.ts'
import { logsQuery } from '../../_shared/log-queries.ts'
import { listLogs } from '../log-store.ts'

export const logRoutes = new Hono<CallerEnv>()

logRoutes.get('/logs', async (c) => c.json(await listLogs(c.var.caller, queryOf(c, logsQuery))))
