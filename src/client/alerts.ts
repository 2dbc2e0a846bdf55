import type { SupabaseClient } from '@supabase/supabase-js'
import type { z } from 'zod'
import type {
  Alert,
  alertsQuery,
  newWebhook,
  ReviewOpsEvent,
} from '../../supabase/functions/_shared/alert-requests.ts'
import type { Page } from '../../supabase/functions/_shared/contract/paging.ts'
import { type Invoke, path, type Query } from './invoke.ts'
import { type SubscribeOptions, type Subscription, subscribe } from './subscribe.ts'

export type { Alert, ReviewOpsEvent }

export interface Webhook {
  id: string
  /** Null when it receives every alert. */
  organizationId: string | null
  url: string
  format: 'json' | 'slack'
  createdAt: string
}

/** A webhook with how the last week's deliveries went. */
export interface WebhookState extends Webhook {
  pending: number
  abandoned: number
  lastDeliveredAt: string | null
  lastError: string | null
}

export interface AlertClients {
  alerts: {
    list(query?: Query<z.output<typeof alertsQuery>>): Promise<Page<Alert>>
    /**
     * Calls `onEvent` once for each alert that opens or resolves and each grade that changes from now on.
     * It listens on Realtime, and polls while that is not connected.
     *
     * @example
     * const subscription = ops.alerts.subscribe({ organizationId }, (event) => console.log(event.type))
     * await subscription.close()
     */
    subscribe(options: SubscribeOptions, onEvent: (event: ReviewOpsEvent) => void): Subscription
  }
  /** These take the secret key. */
  webhooks: {
    list(): Promise<Page<WebhookState>>
    /** The signing secret is in this answer and no other. */
    add(webhook: z.input<typeof newWebhook>): Promise<Webhook & { secret: string }>
    remove(id: string): Promise<{ id: string }>
  }
}

export function alertClients(invoke: Invoke, supabase: SupabaseClient): AlertClients {
  return {
    alerts: {
      list: (query) => invoke('GET', 'api/alerts', query),
      subscribe: (options, onEvent) => subscribe(invoke, supabase, options, onEvent),
    },
    webhooks: {
      list: () => invoke('GET', 'api/webhooks'),
      add: (webhook) => invoke('POST', 'api/webhooks', webhook),
      remove: (id) => invoke('DELETE', path`api/webhooks/${id}`),
    },
  }
}
