import type { Invoke } from './invoke.ts'

export type AlertClients = object

export function alertClients(_invoke: Invoke, _supabase: unknown): AlertClients {
  return {}
}
