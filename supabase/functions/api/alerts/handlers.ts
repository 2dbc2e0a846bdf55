import { Buffer } from 'node:buffer'
import type { Alert, alertRoutes, WebhookState } from '../../_shared/contract/alerts.ts'
import { timestamp } from '../../_shared/contract/fields.ts'
import { readCursor, toPage } from '../../_shared/contract/paging.ts'
import type { Handlers } from '../../_shared/http/serve.ts'
import { found } from '../../_shared/http/validate.ts'
import { call, callOne, transact } from '../../_shared/postgres/database.ts'

export const alertHandlers: Handlers<typeof alertRoutes> = {
  'GET api/alerts': async ({ caller, query: { state, cursor, limit, ...filters } }) => {
    const [beforeOpenedAt, beforeId] = readCursor(cursor, timestamp)
    const alerts = await call<Alert>(caller, 'public.list_alerts', {
      ...filters,
      isOpen: state && state === 'open',
      beforeOpenedAt,
      beforeId,
      pageSize: limit + 1,
    })
    return toPage(alerts, limit, (alert) => [alert.openedAt, alert.id])
  },

  'PUT api/alerts/:id/mute': ({ caller, params, body }) =>
    callOne(caller, 'private.mute_alert', { alertId: params.id, until: body.until }),

  'DELETE api/alerts/:id/mute': ({ caller, params }) =>
    callOne(caller, 'private.unmute_alert', { alertId: params.id }),

  'GET api/events': ({ caller, query: { cursor, organizationId } }) =>
    callOne(caller, 'private.events_since', { seen: cursor, organizationId }),

  'GET api/webhooks': ({ caller }) =>
    transact(caller, async (sql) => ({
      items: await sql.select('select * from private.webhook_states order by created_at desc'),
      nextCursor: null,
    })),

  'POST api/webhooks': async ({ caller, body }) => {
    const secret = `whsec_${Buffer.from(crypto.getRandomValues(new Uint8Array(32))).toString('base64')}`
    const { id, organizationId, url, format, createdAt } = await callOne<WebhookState>(
      caller,
      'private.add_webhook',
      { ...body, secret },
    )
    return { id, organizationId, url, format, secret, createdAt }
  },

  'DELETE api/webhooks/:id': async ({ caller, params }) => {
    const [id] = await call<string>(caller, 'private.remove_webhook', params)
    return { id: found(id, 'such webhook') }
  },
}
