import type { Diagnosis, DiagnosisQuery } from '../../supabase/functions/_shared/diagnosis/findings.ts'
import type { Invoke, Query } from './invoke.ts'

export type { Diagnosis, Finding, Incident } from '../../supabase/functions/_shared/diagnosis/findings.ts'

export interface WhyClient {
  /** What explains the failures: likeliest cause first, and nothing when they are spread evenly. */
  why(query?: Query<DiagnosisQuery>): Promise<Diagnosis>
}

export function whyClient(invoke: Invoke): WhyClient {
  return { why: (query) => invoke('GET', 'api/reports/why', query) }
}
