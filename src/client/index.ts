import type { SupabaseClient } from '@supabase/supabase-js'
import { accountsClient } from './accounts.ts'
import { alertClients } from './alerts.ts'
import { exportsClient } from './exports.ts'
import { filesClient } from './files.ts'
import { type ClientOptions, createInvoke } from './invoke.ts'
import { logsClient } from './logs.ts'
import { lookupClients } from './lookups.ts'
import { repliesClient } from './replies.ts'
import { type ReportsClient, reportsClient } from './reports.ts'
import { reviewClients } from './reviews.ts'
import { routeCall } from './route.ts'
import { teamClients } from './teams.ts'

export interface ReviewOps
  extends ReturnType<typeof teamClients>,
    ReturnType<typeof reviewClients>,
    ReturnType<typeof alertClients>,
    ReturnType<typeof lookupClients> {
  accounts: ReturnType<typeof accountsClient>
  replies: ReturnType<typeof repliesClient>
  files: ReturnType<typeof filesClient>
  exports: ReturnType<typeof exportsClient>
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
    ...teamClients(route),
    ...reviewClients(route),
    replies: repliesClient(route),
    files: filesClient(route),
    exports: exportsClient(route),
    ...alertClients(route, supabase),
  }
}
