import { Hono } from 'hono'
import type { CallerEnv } from '../../_shared/http/authenticate.ts'
import { bodyOf, found, idOf, queryOf } from '../../_shared/http/validate.ts'
import { call, transact } from '../../_shared/postgres/database.ts'
import { listQuery, newStaff } from '../../_shared/team-requests.ts'
import { newestFirst } from '../newest-first.ts'
import { secretKeyOnly } from '../secret-key-only.ts'

export const staffRoutes = new Hono<CallerEnv>()

staffRoutes.get('/staff', secretKeyOnly, async (c) => {
  const query = queryOf(c, listQuery)
  const source = 'select * from private.staff_members'
  return c.json(await transact(c.var.caller, (sql) => newestFirst(sql, { source, id: 'userId' }, query)))
})

staffRoutes.post('/staff', secretKeyOnly, async (c) => {
  const [person] = await call(c.var.caller, 'private.appoint_staff', await bodyOf(c, newStaff))
  return c.json(person)
})

staffRoutes.delete('/staff/:userId', secretKeyOnly, async (c) => {
  const userId = idOf(c, 'userId')
  const [person] = await call(c.var.caller, 'private.dismiss_staff', { userId })
  return c.json(found(person, `staff member ${userId}`))
})
