/** What can be blamed, in the order that settles a tie between two that cover the same entries. Tags come last. */
export const DIMENSIONS = [
  'proxyUsed',
  'accountId',
  'operationType',
  'platform',
  'authTypeDetected',
  'proxyGroup',
  'userAgent',
  'resourceId',
] as const

export type Dimension = (typeof DIMENSIONS)[number] | `tag.${string}`

/** A null value stands for entries that name no proxy. */
export interface Condition {
  dimension: Dimension
  value: string | null
}

/** One account or shop can be unlike any other. */
export function isIndividual({ dimension }: Condition): boolean {
  return dimension === 'accountId' || dimension === 'resourceId'
}

export const SIGNALS = ['failures', 'latency', 'volume', 'yield'] as const

export type Signal = (typeof SIGNALS)[number]
