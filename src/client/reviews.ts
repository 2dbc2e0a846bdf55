import type { Invoke } from './invoke.ts'

export type ReviewClients = object

export function reviewClients(_invoke: Invoke): ReviewClients {
  return {}
}
