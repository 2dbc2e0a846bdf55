import { Hono } from 'hono'
import type { CallerEnv } from '../../_shared/authenticate.ts'

export const fileRoutes = new Hono<CallerEnv>()
