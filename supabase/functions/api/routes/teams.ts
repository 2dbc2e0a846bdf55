import { type Context, Hono } from 'hono'
import type { CallerEnv } from '../../_shared/http/authenticate.ts'
import { hashToken, newToken } from '../../_shared/http/secret-token.ts'
import { bodyOf, idOf, queryOf } from '../../_shared/http/validate.ts'
import { call, transact } from '../../_shared/postgres/database.ts'
import { removeOrganizationFiles } from '../../_shared/storage/files.ts'
import {
  invitationToken,
  listQuery,
  newInvitation,
  organizationName,
  organizationsQuery,
  roleChange,
} from '../../_shared/team-requests.ts'
import { newestFirst } from '../newest-first.ts'
import { staffRoutes } from './staff.ts'

/** A large organization takes many reviews with it. */
const DELETION_TIMEOUT_MS = 120_000

const TEAM_LISTS = {
  members: { source: 'select * from public.members where organization_id = $4', id: 'userId' },
  invitations: { source: 'select * from public.pending_invitations where organization_id = $4' },
} as const

async function answer(c: Context<CallerEnv>, name: `private.${string}`, args = {}): Promise<Response> {
  const [row] = await call(c.var.caller, name, args)
  return c.json(row)
}

async function listTeam(
  c: Context<CallerEnv>,
  list: keyof typeof TEAM_LISTS,
  atLeast: 'member' | 'admin',
): Promise<Response> {
  const organizationId = idOf(c)
  const query = queryOf(c, listQuery)
  const page = await transact(c.var.caller, async (sql) => {
    // RLS alone would answer with an empty list, which does not say why.
    await sql.select('select private.require_role($1, $2) where not private.is_staff()', [
      organizationId,
      atLeast,
    ])
    return newestFirst(sql, { ...TEAM_LISTS[list], values: [organizationId] }, query)
  })
  return c.json(page)
}

export const teamRoutes = new Hono<CallerEnv>()

teamRoutes.route('/', staffRoutes)

teamRoutes.get('/me', (c) => answer(c, 'private.who_am_i'))

teamRoutes.delete('/me', (c) => answer(c, 'private.delete_me'))

teamRoutes.post('/organizations', async (c) => {
  const body = await bodyOf(c, organizationName)
  const [organization] = await call(c.var.caller, 'public.create_organization', body)
  return c.json(organization)
})

teamRoutes.get('/organizations', async (c) => {
  const { q = '', ...page } = queryOf(c, organizationsQuery)
  const source =
    'select * from public.organizations where strpos(lower(name), lower($4)) > 0 or id::text = lower($4)'
  return c.json(await transact(c.var.caller, (sql) => newestFirst(sql, { source, values: [q] }, page)))
})

teamRoutes.patch('/organizations/:id', async (c) => {
  const { name } = await bodyOf(c, organizationName)
  return answer(c, 'private.rename_organization', { organizationId: idOf(c), name })
})

teamRoutes.delete('/organizations/:id', async (c) => {
  const organizationId = idOf(c).toLowerCase()
  const [organization] = await transact(
    c.var.caller,
    (sql) => sql.call('private.delete_organization', { organizationId }),
    { timeoutMs: DELETION_TIMEOUT_MS },
  )
  // The deletion stands whatever Storage says: no tenant can reach the files, and maintenance sweeps them.
  await removeOrganizationFiles(organizationId).catch((error: unknown) =>
    console.error(`Files of ${organizationId} are left for maintenance:`, error),
  )
  return c.json(organization)
})

teamRoutes.get('/organizations/:id/members', (c) => listTeam(c, 'members', 'member'))

teamRoutes.patch('/organizations/:id/members/:userId', async (c) => {
  const { role } = await bodyOf(c, roleChange)
  return answer(c, 'private.set_member_role', { organizationId: idOf(c), userId: idOf(c, 'userId'), role })
})

teamRoutes.delete('/organizations/:id/members/:userId', (c) =>
  answer(c, 'private.remove_member', { organizationId: idOf(c), userId: idOf(c, 'userId') }),
)

teamRoutes.get('/organizations/:id/invitations', (c) => listTeam(c, 'invitations', 'admin'))

teamRoutes.post('/organizations/:id/invitations', async (c) => {
  const body = await bodyOf(c, newInvitation)
  const token = newToken('roi_')
  const args = { ...body, organizationId: idOf(c), tokenHash: await hashToken(token) }
  const [invitation] = await call(c.var.caller, 'private.invite', args)
  return c.json({ ...invitation, token })
})

teamRoutes.delete('/organizations/:id/invitations/:invitationId', (c) =>
  answer(c, 'private.revoke_invitation', { organizationId: idOf(c), invitationId: idOf(c, 'invitationId') }),
)

teamRoutes.post('/invitations/accept', async (c) => {
  const { token } = await bodyOf(c, invitationToken)
  return answer(c, 'private.accept_invitation', { tokenHash: await hashToken(token) })
})
