import type { z } from 'zod'
import type { newOperationType, newPlatform } from '../../supabase/functions/_shared/lookup-requests.ts'
import type { Invoke } from './invoke.ts'
import type { TableRow } from './rows.ts'

export type Platform = TableRow<'platforms'>
export type OperationType = TableRow<'operation_types'>

interface LookupClient<Input, Item> {
  /** Adds one, or returns the one that is already there. For the secret key. */
  add(item: Input): Promise<Item>
  list(): Promise<{ items: Item[] }>
}

export interface LookupClients {
  platforms: LookupClient<z.input<typeof newPlatform>, Platform>
  operations: LookupClient<z.input<typeof newOperationType>, OperationType>
  /** The values that `platform` and `operationType` can take. */
  lookups(): Promise<{ platforms: Platform[]; operationTypes: OperationType[] }>
}

export function lookupClients(invoke: Invoke): LookupClients {
  return {
    platforms: {
      add: (platform) => invoke('POST', 'api/platforms', platform),
      list: () => invoke('GET', 'api/platforms'),
    },
    operations: {
      add: (operation) => invoke('POST', 'api/operations', operation),
      list: () => invoke('GET', 'api/operations'),
    },
    lookups: () => invoke('GET', 'api/lookups'),
  }
}
