import type { invitation, organization, organizationRoutes } from '../../_shared/contract/organizations.ts'
import type { Page } from '../../_shared/contract/paging.ts'
import type { Infer } from '../../_shared/contract/route.ts'
import { hashToken, newToken } from '../../_shared/http/secret-token.ts'
import type { Handlers } from '../../_shared/http/serve.ts'
import { type Caller, callOne, transact } from '../../_shared/postgres/database.ts'
import { removeOrganizationFiles } from '../../_shared/storage/files.ts'
import { newestFirst, type PageQuery } from './newest-first.ts'

/** A large organization takes many reviews with it. */
const DELETION_TIMEOUT_MS = 120_000

const TEAM_LISTS = {
  members: {
    source: 'select * from public.members where organization_id = $4',
    id: 'userId',
    atLeast: 'member',
  },
  invitations: {
    source: 'select * from public.pending_invitations where organization_id = $4',
    atLeast: 'admin',
  },
} as const

function listTeam<Item>(
  caller: Caller,
  list: keyof typeof TEAM_LISTS,
  organizationId: string,
  query: PageQuery,
): Promise<Page<Item>> {
  const { atLeast, ...listing } = TEAM_LISTS[list]
  return transact(caller, async (sql) => {
    // RLS alone would answer with an empty list, which does not say why.
    await sql.select('select private.require_role($1, $2) where not private.is_staff()', [
      organizationId,
      atLeast,
    ])
    return newestFirst(sql, { ...listing, values: [organizationId] }, query)
  })
}

export const organizationHandlers: Handlers<typeof organizationRoutes> = {
  'POST api/organizations': ({ caller, body }) => callOne(caller, 'public.create_organization', body),

  'GET api/organizations': ({ caller, query: { q = '', ...page } }) => {
    const source =
      'select * from public.organizations where strpos(lower(name), lower($4)) > 0 or id::text = lower($4)'
    return transact(caller, (sql) => newestFirst(sql, { source, values: [q] }, page))
  },

  'PATCH api/organizations/:id': ({ caller, params, body }) =>
    callOne(caller, 'private.rename_organization', { organizationId: params.id, ...body }),

  'DELETE api/organizations/:id': async ({ caller, params }) => {
    const organizationId = params.id.toLowerCase()
    const deleted = await transact(
      caller,
      (sql) => sql.callOne<Infer<typeof organization>>('private.delete_organization', { organizationId }),
      { timeoutMs: DELETION_TIMEOUT_MS },
    )
    // The deletion stands whatever Storage says: no tenant can reach the files, and maintenance sweeps them.
    await removeOrganizationFiles(organizationId).catch((error: unknown) =>
      console.error(`Files of ${organizationId} are left for maintenance:`, error),
    )
    return deleted
  },

  'GET api/organizations/:id/members': ({ caller, params, query }) =>
    listTeam(caller, 'members', params.id, query),

  'PATCH api/organizations/:id/members/:userId': ({ caller, params: { id, userId }, body }) =>
    callOne(caller, 'private.set_member_role', { organizationId: id, userId, ...body }),

  'DELETE api/organizations/:id/members/:userId': ({ caller, params: { id, userId } }) =>
    callOne(caller, 'private.remove_member', { organizationId: id, userId }),

  'GET api/organizations/:id/invitations': ({ caller, params, query }) =>
    listTeam(caller, 'invitations', params.id, query),

  'POST api/organizations/:id/invitations': async ({ caller, params, body }) => {
    const token = newToken('roi_')
    const args = { ...body, organizationId: params.id, tokenHash: hashToken(token) }
    return { ...(await callOne<Infer<typeof invitation>>(caller, 'private.invite', args)), token }
  },

  'DELETE api/organizations/:id/invitations/:invitationId': ({ caller, params: { id, invitationId } }) =>
    callOne(caller, 'private.revoke_invitation', { organizationId: id, invitationId }),

  'POST api/invitations/accept': async ({ caller, body }) =>
    callOne(caller, 'private.accept_invitation', { tokenHash: hashToken(body.token) }),
}
