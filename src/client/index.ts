import type { SupabaseClient } from '@supabase/supabase-js'
import { accountsClient } from './accounts.ts'
import { type AlertClients, alertClients } from './alerts.ts'
import { type ClientOptions, createInvoke } from './invoke.ts'
import { type LogsClient, logsClient } from './logs.ts'
import { type LookupClients, lookupClients } from './lookups.ts'
import { type ReportsClient, reportsClient } from './reports.ts'
import { type ReviewClients, reviewClients } from './reviews.ts'
import { routeCall } from './route.ts'
import { type TeamClients, teamClients } from './teams.ts'
import { type WhyClient, whyClient } from './why.ts'

export interface ReviewOps extends TeamClients, ReviewClients, AlertClients, LookupClients {
  accounts: ReturnType<typeof accountsClient>
  logs: LogsClient
  reports: ReportsClient & WhyClient
}

/**
 * Typed calls to the ReviewOps functions, as whoever `supabase` is signed in as.
 * A call that fails throws a ReviewOpsError.
 *
 * @example
 * const ops = createReviewOps(supabase)
 * const { items } = await ops.reports.operations({ platform: 'platform-a' })
 */
export function createReviewOps(supabase: SupabaseClient, options?: ClientOptions): ReviewOps {
  const invoke = createInvoke(supabase, options)
  const route = routeCall(invoke)
  return {
    accounts: accountsClient(route),
    logs: logsClient(invoke),
    reports: { ...reportsClient(invoke), ...whyClient(invoke) },
    ...lookupClients(invoke),
    ...teamClients(invoke),
    ...reviewClients(invoke),
    ...alertClients(invoke, supabase),
  }
}
