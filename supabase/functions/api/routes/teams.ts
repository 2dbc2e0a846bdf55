import { Hono } from 'hono'
import { z } from 'zod'
import type { CallerEnv } from '../../_shared/authenticate.ts'
import { call } from '../../_shared/database.ts'
import { plainText } from '../../_shared/fields.ts'
import { bodyOf } from '../../_shared/validate.ts'

export const teamRoutes = new Hono<CallerEnv>()

teamRoutes.post('/organizations', async (c) => {
  const body = await bodyOf(c, z.object({ name: plainText(200) }))
  const [organization] = await call(c.var.caller, 'public.create_organization', body)
  return c.json(organization)
})
