import type { credentialKey } from '../../supabase/functions/_shared/contract/credentials.ts'
import type { keyUsage, tenantKey } from '../../supabase/functions/_shared/contract/keys.ts'
import type {
  invitation,
  member,
  organization,
} from '../../supabase/functions/_shared/contract/organizations.ts'
import type { me, profile, staffMember } from '../../supabase/functions/_shared/contract/people.ts'
import type { Infer } from '../../supabase/functions/_shared/contract/route.ts'
import type { RouteCall } from './route.ts'
import type { FromSql, SqlRow } from './rows.ts'

export type Organization = FromSql<Infer<typeof organization>, SqlRow<'organizations'>>
export type Member = FromSql<Infer<typeof member>, SqlRow<'members'>>
export type Role = Member['role']
export type Invitation = FromSql<Infer<typeof invitation>, SqlRow<'pending_invitations'>>
export type Profile = FromSql<Infer<typeof profile>, SqlRow<'profiles'>>
export type Me = Infer<typeof me>
export type StaffMember = Infer<typeof staffMember>
export type StaffRole = StaffMember['role']
export type TenantKey = FromSql<Infer<typeof tenantKey>, SqlRow<'tenant_key_status'>>
export type KeyUsage = FromSql<Infer<typeof keyUsage>, Omit<SqlRow<'tenant_key_usage'>, 'keyId'>>
export type CredentialKey = Infer<typeof credentialKey>

export function teamClients(route: RouteCall) {
  return {
    organizations: {
      /** Makes an organization. A signed-in caller becomes its owner. */
      create: route('POST api/organizations'),
      list: route('GET api/organizations'),
      rename: (id: string, name: string) => route('PATCH api/organizations/:id')(id, { name }),
      /** Deletes it with its accounts, reviews, keys and files. This cannot be undone. */
      delete: route('DELETE api/organizations/:id'),
    },
    members: {
      list: route('GET api/organizations/:id/members'),
      setRole: (organizationId: string, userId: string, role: Role) =>
        route('PATCH api/organizations/:id/members/:userId')(organizationId, userId, { role }),
      /** With the caller's own id, this is leaving. */
      remove: route('DELETE api/organizations/:id/members/:userId'),
    },
    invitations: {
      /** No mail is sent: pass `token` on to the invited person. It is not shown again. */
      create: route('POST api/organizations/:id/invitations'),
      list: route('GET api/organizations/:id/invitations'),
      revoke: route('DELETE api/organizations/:id/invitations/:invitationId'),
      /** Joins, as the signed-in person whose address was invited. */
      accept: (token: string) => route('POST api/invitations/accept')({ token }),
    },
    me: {
      get: route('GET api/me'),
      /** Deletes the signed-in person, unless they are an organization's last owner. */
      delete: route('DELETE api/me'),
    },
    /** Needs the secret key. */
    staff: {
      list: route('GET api/staff'),
      add: route('POST api/staff'),
      remove: route('DELETE api/staff/:userId'),
    },
    keys: {
      /** Issues a key for the organization's own scrapers. `key` is not shown again. */
      create: route('POST api/keys'),
      list: route('GET api/keys'),
      /** A key with its usage by month, newest first. */
      get: route('GET api/keys/:id'),
      setLimits: route('PATCH api/keys/:id'),
      revoke: route('DELETE api/keys/:id'),
    },
    credentials: {
      /** Replaces both of an account's tokens. For workers, and the organization's admins and owners. */
      set: route('PUT api/accounts/:id/credentials'),
      delete: route('DELETE api/accounts/:id/credentials'),
      /** Needs the secret key, as `keys` and `rotate` do. */
      get: route('GET api/accounts/:id/credentials'),
      /** How many accounts each encryption key protects. */
      keys: route('GET api/credentials/keys'),
      /** Moves some accounts to the current key. Call it again with `nextCursor` until that is null. */
      rotate: route('POST api/credentials/rotate'),
    },
  }
}
