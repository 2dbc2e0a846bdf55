import type { z } from 'zod'
import type { Page } from '../../supabase/functions/_shared/contract/paging.ts'
import type { newStaff } from '../../supabase/functions/_shared/team-requests.ts'
import { type Invoke, path } from './invoke.ts'
import type { ListQuery, Role } from './organizations.ts'
import type { TableRow } from './rows.ts'

export type Profile = TableRow<'profiles'>
export type StaffRole = z.output<typeof newStaff>['role']

export interface Me {
  profile: Profile
  /** Those that the person belongs to, by name. Staff read the others too. */
  organizations: { id: string; name: string; role: Role }[]
  /** Null unless staff rights apply to this session. */
  staffRole: StaffRole | null
  /** The person is staff, and gets the rights once this session has passed a second factor. */
  staffNeedsSecondFactor: boolean
}

export interface StaffMember {
  userId: string
  email: string | null
  role: StaffRole
  createdAt: string
}

export interface PeopleClients {
  me: {
    get(): Promise<Me>
    /** Deletes the signed-in person, unless they are an organization's last owner. */
    delete(): Promise<Profile>
  }
  /** Needs the secret key. */
  staff: {
    list(query?: ListQuery): Promise<Page<StaffMember>>
    add(person: z.input<typeof newStaff>): Promise<StaffMember>
    remove(userId: string): Promise<StaffMember>
  }
}

export function peopleClients(invoke: Invoke): PeopleClients {
  return {
    me: {
      get: () => invoke('GET', 'api/me'),
      delete: () => invoke('DELETE', 'api/me'),
    },
    staff: {
      list: (query) => invoke('GET', 'api/staff', query),
      add: (person) => invoke('POST', 'api/staff', person),
      remove: (userId) => invoke('DELETE', path`api/staff/${userId}`),
    },
  }
}
