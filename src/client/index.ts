import type { SupabaseClient } from '@supabase/supabase-js'
import { accountsClient } from './accounts.ts'
import { alertClients } from './alerts.ts'
import { type ClientOptions, createInvoke } from './invoke.ts'
import { logsClient } from './logs.ts'
import { lookupClients } from './lookups.ts'
import { type ReportsClient, reportsClient } from './reports.ts'
import { type ReviewClients, reviewClients } from './reviews.ts'
import { routeCall } from './route.ts'
import { type TeamClients, teamClients } from './teams.ts'

export interface ReviewOps
  extends TeamClients,
    ReviewClients,
    ReturnType<typeof alertClients>,
    ReturnType<typeof lookupClients> {
  accounts: ReturnType<typeof accountsClient>
  logs: ReturnType<typeof logsClient>
  reports: ReportsClient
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
    logs: logsClient(route),
    reports: reportsClient(route),
    ...lookupClients(route),
    ...teamClients(invoke),
    ...reviewClients(invoke),
    ...alertClients(route, supabase),
  }
}
