import type { Invoke } from './invoke.ts'
import type { TableRow } from './rows.ts'

export type Organization = TableRow<'organizations'>

export interface TeamClients {
  organizations: {
    /** Makes an organization. A signed-in caller becomes its owner. */
    create(organization: { name: string }): Promise<Organization>
  }
}

export function teamClients(invoke: Invoke, _supabase: unknown): TeamClients {
  return { organizations: { create: (organization) => invoke('POST', 'api/organizations', organization) } }
}
