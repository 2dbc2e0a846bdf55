import { Buffer } from 'node:buffer'
import { Hono } from 'hono'
import { type Alert, alertsQuery, eventsQuery, newWebhook } from '../../_shared/alert-requests.ts'
import { ApiError } from '../../_shared/contract/api-error.ts'
import { timestamp } from '../../_shared/contract/fields.ts'
import { readCursor, toPage } from '../../_shared/contract/paging.ts'
import type { CallerEnv } from '../../_shared/http/authenticate.ts'
import { bodyOf, found, idOf, queryOf } from '../../_shared/http/validate.ts'
import { call, type Row, transact } from '../../_shared/postgres/database.ts'

export const alertRoutes = new Hono<CallerEnv>()

alertRoutes.get('/alerts', async (c) => {
  const { state, cursor, limit, ...filters } = queryOf(c, alertsQuery)
  const [beforeOpenedAt, beforeId] = readCursor(cursor, timestamp)
  const alerts = await call<Alert>(c.var.caller, 'public.list_alerts', {
    ...filters,
    isOpen: state && state === 'open',
    beforeOpenedAt,
    beforeId,
    pageSize: limit + 1,
  })
  return c.json(toPage(alerts, limit, (alert) => [alert.openedAt, alert.id]))
})

alertRoutes.get('/events', async (c) => {
  const { cursor, organizationId } = queryOf(c, eventsQuery)
  const [events] = await call(c.var.caller, 'private.events_since', { seen: cursor, organizationId })
  return c.json(events)
})

alertRoutes.use('/webhooks/*', async (c, next) => {
  if (c.var.caller.role !== 'service_role') {
    throw new ApiError(403, 'FORBIDDEN', 'Only the secret key manages webhooks.')
  }
  await next()
})

alertRoutes.get('/webhooks', async (c) => {
  const items = await transact(c.var.caller, (sql) =>
    sql.select('select * from private.webhook_states order by created_at desc'),
  )
  return c.json({ items, nextCursor: null })
})

alertRoutes.post('/webhooks', async (c) => {
  const { url, format, organizationId } = await bodyOf(c, newWebhook)
  const secret = `whsec_${Buffer.from(crypto.getRandomValues(new Uint8Array(32))).toString('base64')}`
  const [webhook] = await call<Row>(c.var.caller, 'private.add_webhook', {
    url,
    format,
    secret,
    organizationId,
  })
  return c.json(webhook)
})

alertRoutes.delete('/webhooks/:id', async (c) => {
  const [id] = await call<string>(c.var.caller, 'private.remove_webhook', { id: idOf(c) })
  return c.json({ id: found(id, 'such webhook') })
})
