import type { Role } from '../../client/teams.ts'
import { queries } from '../backend.ts'
import { label } from '../format.ts'
import type { Choice } from '../ui/filters.tsx'

const ROLES: Role[] = ['member', 'admin', 'owner']

export interface Team {
  organizationId: string
  /** The roles that the viewer may give, and whose holders they may change. Empty for a member. */
  managedRoles: Choice[]
}

export function rolesManagedBy(role: Role | undefined): Choice[] {
  if (role === undefined || role === 'member') return []
  return ROLES.slice(0, ROLES.indexOf(role) + 1).map((value) => ({ value, label: label(value) }))
}

/** A change may be to the viewer's own role, so that is read again too. */
export async function refreshTeam(): Promise<void> {
  await Promise.all([
    queries.invalidateQueries({ queryKey: ['team'] }),
    queries.invalidateQueries({ queryKey: ['me'] }),
  ])
}
