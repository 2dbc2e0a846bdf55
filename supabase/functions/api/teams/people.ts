import type { peopleRoutes, staffMember } from '../../_shared/contract/people.ts'
import type { Infer } from '../../_shared/contract/route.ts'
import type { Handlers } from '../../_shared/http/serve.ts'
import { found } from '../../_shared/http/validate.ts'
import { call, callOne, transact } from '../../_shared/postgres/database.ts'
import { newestFirst } from './newest-first.ts'

export const peopleHandlers: Handlers<typeof peopleRoutes> = {
  'GET api/me': ({ caller }) => callOne(caller, 'private.who_am_i'),

  'DELETE api/me': ({ caller }) => callOne(caller, 'private.delete_me'),

  'GET api/staff': ({ caller, query }) =>
    transact(caller, (sql) =>
      newestFirst(sql, { source: 'select * from private.staff_members', id: 'userId' }, query),
    ),

  'POST api/staff': ({ caller, body }) => callOne(caller, 'private.appoint_staff', body),

  'DELETE api/staff/:userId': async ({ caller, params: { userId } }) => {
    const [person] = await call<Infer<typeof staffMember>>(caller, 'private.dismiss_staff', { userId })
    return found(person, `staff member ${userId}`)
  },
}
