import type { SupabaseClient } from '@supabase/supabase-js'
import type * as contract from '../../supabase/functions/_shared/contract/alerts.ts'
import type { RouteCall } from './route.ts'
import type { FromSql, SqlRow } from './rows.ts'
import { type SubscribeOptions, type Subscription, subscribe } from './subscribe.ts'

export type Alert = FromSql<contract.Alert, SqlRow<'alerts'>>
export type ReviewOpsEvent = contract.ReviewOpsEvent
export type WebhookState = contract.WebhookState

export function alertClients(route: RouteCall, supabase: SupabaseClient) {
  return {
    alerts: {
      list: route('GET api/alerts'),
      /** Keeps it and its next openings from webhooks, until a time or for good. */
      mute: route('PUT api/alerts/:id/mute'),
      unmute: route('DELETE api/alerts/:id/mute'),
      /**
       * Calls `onEvent` once for each alert that opens or resolves and each grade that changes from now on.
       * It listens on Realtime, and polls while that is not connected.
       *
       * @example
       * const subscription = ops.alerts.subscribe({ organizationId }, (event) => console.log(event.type))
       * await subscription.close()
       */
      subscribe: (options: SubscribeOptions, onEvent: (event: ReviewOpsEvent) => void): Subscription =>
        subscribe(route('GET api/events'), supabase, options, onEvent),
    },
    /** These take the secret key. */
    webhooks: {
      list: route('GET api/webhooks'),
      /** The signing secret is in this answer and no other. */
      add: route('POST api/webhooks'),
      remove: route('DELETE api/webhooks/:id'),
    },
  }
}
