import { z } from 'zod'
import { plainText, uuid } from './contract/fields.ts'
import { pageQuery } from './contract/paging.ts'
import type { Finding } from './diagnosis/findings.ts'

export const alertsQuery = z.object({
  organizationId: uuid.optional(),
  accountId: uuid.optional(),
  kind: plainText(63).optional(),
  state: z.enum(['open', 'resolved'], 'must be open or resolved').optional(),
  ...pageQuery,
})

export const eventsQuery = z.object({
  organizationId: uuid.optional(),
  cursor: z
    .string()
    .regex(/^\d+:\d+:[\d,]*$/, 'must be the nextCursor of an earlier answer')
    .optional()
    .describe('Without it there are no items, only a cursor to start from.'),
})

export const newWebhook = z.object({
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

export interface Alert {
  id: string
  /** Null for an alert about the whole fleet. */
  organizationId: string | null
  /** The rule, such as LowSuccessRate. */
  kind: string
  /** The account's id for ConsecutiveLoginFailures. Often empty. */
  subject: string
  severity: 'warning' | 'critical'
  summary: string
  details: Record<string, unknown>
  /** What explained the failures when it opened. Null for the moment until that is known. */
  diagnosis: Finding[] | null
  openedAt: string
  resolvedAt: string | null
}

type Grade = 'STABLE' | 'UNSTABLE' | 'CRITICAL'

export interface GradeChange {
  accountId: string
  previousGrade: Grade
  grade: Grade
  stabilityScore: number
}

interface Envelope {
  version: 1
  id: string
  organizationId: string | null
  createdAt: string
}

export type AlertEvent = Envelope & { type: 'alert.opened' | 'alert.resolved'; data: Alert }

/** What Realtime, polling and webhooks carry. */
export type ReviewOpsEvent = AlertEvent | (Envelope & { type: 'grade.changed'; data: GradeChange })
