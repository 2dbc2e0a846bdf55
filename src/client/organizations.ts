import type { z } from 'zod'
import type { Page } from '../../supabase/functions/_shared/contract/paging.ts'
import type {
  listQuery,
  newInvitation,
  organizationsQuery,
} from '../../supabase/functions/_shared/team-requests.ts'
import { type Invoke, path } from './invoke.ts'
import type { TableRow, ViewRow } from './rows.ts'

export type Organization = TableRow<'organizations'>
export type Member = ViewRow<'members', 'email' | 'displayName'>
export type Role = Member['role']
export type Invitation = ViewRow<'pending_invitations', 'invitedBy'>
export type ListQuery = z.input<typeof listQuery>

export interface OrganizationClients {
  organizations: {
    /** Makes an organization. A signed-in caller becomes its owner. */
    create(organization: { name: string }): Promise<Organization>
    list(query?: z.input<typeof organizationsQuery>): Promise<Page<Organization>>
    rename(id: string, name: string): Promise<Organization>
    /** Deletes it with its accounts, reviews, keys and files. This cannot be undone. */
    delete(id: string): Promise<Organization>
  }
  members: {
    list(organizationId: string, query?: ListQuery): Promise<Page<Member>>
    setRole(organizationId: string, userId: string, role: Role): Promise<Member>
    /** With the caller's own id, this is leaving. */
    remove(organizationId: string, userId: string): Promise<Member>
  }
  invitations: {
    /** No mail is sent: pass `token` on to the invited person. It is not shown again. */
    create(
      organizationId: string,
      invitation: z.input<typeof newInvitation>,
    ): Promise<Invitation & { token: string }>
    list(organizationId: string, query?: ListQuery): Promise<Page<Invitation>>
    revoke(organizationId: string, id: string): Promise<Invitation>
    /** Joins, as the signed-in person whose address was invited. */
    accept(token: string): Promise<Member>
  }
}

export function organizationClients(invoke: Invoke): OrganizationClients {
  return {
    organizations: {
      create: (organization) => invoke('POST', 'api/organizations', organization),
      list: (query) => invoke('GET', 'api/organizations', query),
      rename: (id, name) => invoke('PATCH', path`api/organizations/${id}`, { name }),
      delete: (id) => invoke('DELETE', path`api/organizations/${id}`),
    },
    members: {
      list: (id, query) => invoke('GET', path`api/organizations/${id}/members`, query),
      setRole: (id, userId, role) =>
        invoke('PATCH', path`api/organizations/${id}/members/${userId}`, { role }),
      remove: (id, userId) => invoke('DELETE', path`api/organizations/${id}/members/${userId}`),
    },
    invitations: {
      create: (id, invitation) => invoke('POST', path`api/organizations/${id}/invitations`, invitation),
      list: (id, query) => invoke('GET', path`api/organizations/${id}/invitations`, query),
      revoke: (id, invitationId) =>
        invoke('DELETE', path`api/organizations/${id}/invitations/${invitationId}`),
      accept: (token) => invoke('POST', 'api/invitations/accept', { token }),
    },
  }
}
