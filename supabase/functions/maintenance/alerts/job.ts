import { call, SERVICE } from '../../_shared/postgres/database.ts'
import type { Job } from '../job.ts'
import { deliverWebhooks } from './deliver-webhooks.ts'
import { diagnoseAlerts } from './diagnose-alerts.ts'
import { evaluateAlerts } from './evaluate-alerts.ts'

/** Opens and resolves alerts, gives new ones their diagnosis, and sends what is due to webhooks. */
export const alerts: Job = async () => {
  const { isDone, ...changes } = await evaluateAlerts().catch(async (error: unknown) => {
    // What is already queued goes out even while the rules cannot be evaluated.
    await deliverWebhooks()
    throw error
  })
  await call(SERVICE, 'private.add_realtime_policy')
  const isDiagnosed = await diagnoseAlerts()
  const { hasMore, ...deliveries } = await deliverWebhooks()
  await call(SERVICE, 'private.prune_alerts')
  return { done: isDone && isDiagnosed && !hasMore, ...changes, ...deliveries }
}
