import { alertsQuery, eventsQuery, newWebhook } from '../alert-requests.ts'
import { accountReportQuery } from '../log-queries.ts'
import type { RouteDoc } from './route-doc.ts'

function otlp(signal: string, records: string): RouteDoc {
  return {
    method: 'POST',
    path: `/ingest/v1/${signal}`,
    summary: `Store OpenTelemetry ${records} as log entries: OTLP over HTTP, in JSON or protobuf.`,
    auth: ['secretKey', 'tenantKey'],
    reply: "OTLP's export response in the request's encoding, with partialSuccess if any were rejected.",
  }
}

export const routes: RouteDoc[] = [
  {
    method: 'GET',
    path: '/api/reports/why',
    summary: 'What explains the failures.',
    auth: ['user', 'secretKey'],
    query: accountReportQuery,
    reply: '{range, total, failed, sampled, items: [{dimension, value, and, sentence, …}], outages}.',
  },
  {
    method: 'GET',
    path: '/api/alerts',
    summary: 'List alerts, newest first.',
    auth: ['user', 'secretKey'],
    query: alertsQuery,
    reply: '{items: [{id, kind, severity, summary, diagnosis, openedAt, resolvedAt, …}], nextCursor}.',
  },
  {
    method: 'GET',
    path: '/api/events',
    summary: 'Poll for what Realtime broadcasts: alerts and grade changes since a cursor, oldest first.',
    auth: ['user', 'secretKey'],
    query: eventsQuery,
    reply: '{items: [{version, id, type, organizationId, createdAt, data}], nextCursor}.',
  },
  {
    method: 'GET',
    path: '/api/webhooks',
    summary: 'List webhooks and how their deliveries went.',
    auth: ['secretKey'],
    reply:
      '{items: [{id, url, format, organizationId, pending, abandoned, lastDeliveredAt, lastError}], nextCursor}.',
  },
  {
    method: 'POST',
    path: '/api/webhooks',
    summary: 'Send alerts to a URL.',
    auth: ['secretKey'],
    body: newWebhook,
    reply: 'The webhook with its signing secret, which is shown only here.',
  },
  {
    method: 'DELETE',
    path: '/api/webhooks/:id',
    summary: 'Remove a webhook.',
    auth: ['secretKey'],
    reply: '{id}.',
  },
  {
    method: 'GET',
    path: '/metrics',
    summary: "The fleet's metrics, for Prometheus.",
    auth: ['metricsKey', 'secretKey'],
    reply: "Prometheus's text format.",
  },
  otlp('traces', 'spans'),
  otlp('logs', 'log records'),
]
