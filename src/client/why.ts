import type { Invoke } from './invoke.ts'

export type WhyClient = object

export function whyClient(_invoke: Invoke): WhyClient {
  return {}
}
