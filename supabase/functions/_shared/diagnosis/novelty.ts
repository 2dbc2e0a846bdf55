/** An unsteady cause has flared up, as it has before. A long-standing one has had no better time. */
export type Novelty = 'new' | 'unsteady' | 'longStanding'

/** Alerts that 0.1 stored have neither field, and count as new. */
export function noveltyOf(finding: { isNew?: boolean; usualFailureRate?: number | null }): Novelty {
  const hasOnset = finding.usualFailureRate !== null
  if (finding.isNew ?? hasOnset) return 'new'
  return hasOnset ? 'unsteady' : 'longStanding'
}
