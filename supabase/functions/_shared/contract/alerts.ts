import { z } from 'zod'
import { grade } from './accounts.ts'
import { change, finding } from './diagnosis.ts'
import { plainText, queryFlag, timestamp, untilOrForGood, uuid } from './fields.ts'
import { pageOf, pageQuery } from './paging.ts'
import { type Infer, model, type Route, type Routes, USER_OR_SECRET_KEY } from './route.ts'

const alertsQuery = z.object({
  organizationId: uuid.optional(),
  accountId: uuid.optional(),
  kind: plainText(63).optional(),
  state: z.enum(['open', 'resolved'], 'must be open or resolved').optional(),
  partOf: uuid.optional().describe('Only the alerts that this one covers.'),
  folded: queryFlag.optional().describe('Leave out the alerts that a listed one covers.'),
  ...pageQuery,
})

const eventsQuery = z.object({
  organizationId: uuid.optional(),
  cursor: z
    .string()
    .regex(/^\d+:\d+:[\d,]*$/, 'must be the nextCursor of an earlier answer')
    .optional()
    .describe('Without it there are no items, only a cursor to start from.'),
})

const newWebhook = z.object({
  url: plainText(2000).pipe(
    z
      .url({ protocol: /^https?$/, abort: true, error: 'must be an http or https URL' })
      .refine(
        (url) => !new URL(url).username && !new URL(url).password,
        'must not hold a user name or password',
      ),
  ),
  format: z.enum(['json', 'slack'], 'must be json or slack').default('json'),
  organizationId: uuid.optional().describe("Send only this organization's alerts."),
})

const alert = model('Alert', () =>
  z.object({
    id: uuid,
    organizationId: uuid.nullable().describe('Null for an alert about the whole fleet.'),
    kind: z.string().describe('The rule, such as LowSuccessRate.'),
    subject: z.string().describe("The account's id for ConsecutiveLoginFailures. Often empty."),
    severity: z.enum(['warning', 'critical']),
    summary: z.string(),
    details: z.record(z.string(), z.unknown()),
    headline: change().nullable().describe('What was new and going on when it opened.'),
    diagnosis: z
      // Alerts that an earlier release opened lack these.
      .array(finding().partial({ conditions: true, isNew: true, usualFailureRate: true }))
      .nullable()
      .describe('What explained the failures when it opened. Null for the moment until that is known.'),
    openedAt: timestamp,
    resolvedAt: timestamp.nullable(),
    partOf: uuid
      .nullable()
      .describe('The wider alert that covers it. A webhook that gets that one is spared this.'),
    mutedUntil: timestamp.nullable().describe('It is muted if this is ahead. The year 9999 means for good.'),
  }),
)

/** What Realtime, polling and webhooks carry. */
const event = model('Event', () => {
  const envelope = {
    version: z.literal(1),
    id: z.string(),
    organizationId: uuid.nullable(),
    createdAt: timestamp,
  }
  const gradeChange = z.object({ accountId: uuid, previousGrade: grade, grade, stabilityScore: z.number() })
  return z.union([
    z.object({ ...envelope, type: z.enum(['alert.opened', 'alert.resolved']), data: alert() }),
    z.object({ ...envelope, type: z.literal('grade.changed'), data: gradeChange }),
  ])
})

const webhook = () =>
  z.object({
    id: uuid,
    organizationId: uuid.nullable().describe('Null when it receives every alert.'),
    url: z.string(),
    format: newWebhook.shape.format.unwrap(),
    createdAt: timestamp,
  })

const webhookState = model('WebhookState', () =>
  webhook().extend({
    pending: z.int(),
    abandoned: z.int(),
    lastDeliveredAt: timestamp.nullable(),
    lastError: z.string().nullable(),
    waitsUntil: timestamp.nullable().describe('The receiver asked for nothing to be sent before this.'),
    disabledAt: timestamp.nullable().describe('When it answered 410. Remove it, and add another.'),
  }),
)

export type Alert = Infer<typeof alert>
export type ReviewOpsEvent = Infer<typeof event>
export type AlertEvent = Extract<ReviewOpsEvent, { data: Alert }>
/** What a webhook is posted. With `group`, the event stands for several alerts of its kind. */
export type WebhookMessage = AlertEvent & {
  group?: { count: number; alerts: Pick<Alert, 'id' | 'organizationId' | 'subject' | 'summary'>[] }
}
export type WebhookState = Infer<typeof webhookState>

const WEBHOOK_MANAGERS: Pick<Route, 'callers' | 'forbidden'> = {
  callers: ['secretKey'],
  forbidden: 'Only the secret key manages webhooks.',
}

export const alertRoutes = {
  'GET api/alerts': {
    summary: 'List alerts, newest first.',
    callers: USER_OR_SECRET_KEY,
    query: alertsQuery,
    reply: pageOf(alert),
  },
  'PUT api/alerts/:id/mute': {
    summary: "Keep an alert, and its next openings, from webhooks. For admins; the fleet's for staff admins.",
    callers: USER_OR_SECRET_KEY,
    body: untilOrForGood,
    reply: alert,
  },
  'DELETE api/alerts/:id/mute': {
    summary: 'End a mute. An open alert that was held back is sent.',
    callers: USER_OR_SECRET_KEY,
    reply: alert,
  },
  'GET api/events': {
    summary: 'Poll for what Realtime broadcasts: alerts and grade changes since a cursor, oldest first.',
    callers: USER_OR_SECRET_KEY,
    query: eventsQuery,
    reply: () => z.object({ items: z.array(event()), nextCursor: z.string() }),
  },
  'GET api/webhooks': {
    summary: "List webhooks, and how the last week's deliveries went.",
    ...WEBHOOK_MANAGERS,
    reply: pageOf(webhookState),
  },
  'POST api/webhooks': {
    summary: 'Send alerts to a URL.',
    ...WEBHOOK_MANAGERS,
    body: newWebhook,
    reply: () =>
      webhook().extend({ secret: z.string().describe('It signs each delivery, and is shown only here.') }),
  },
  'DELETE api/webhooks/:id': {
    summary: 'Remove a webhook.',
    ...WEBHOOK_MANAGERS,
    reply: () => z.object({ id: uuid }),
  },
} satisfies Routes
