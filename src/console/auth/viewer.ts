import { createContext, use } from 'react'
import type { Me, Role } from '../../client/teams.ts'

export const Viewer = createContext<Me | null>(null)

/** The signed-in person. What the console hides by role is a courtesy: the database decides. */
export function useViewer(): Me {
  const me = use(Viewer)
  if (!me) throw new Error('useViewer is for pages behind the sign-in.')
  return me
}

export function useRoleIn(organizationId: string): Role | undefined {
  return useViewer().organizations.find(({ id }) => id === organizationId)?.role
}

/** Whether the viewer may pause and mute in an organization or, with null, for the whole fleet. */
export function useIsAdminOf(organizationId: string | null): boolean {
  const role = useRoleIn(organizationId ?? '')
  return useViewer().staffRole === 'admin' || role === 'admin' || role === 'owner'
}
