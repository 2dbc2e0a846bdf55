// The logger imports this file, so it has no dependencies.
import { LIMITS } from '../redaction/limits.ts'

/** What a sender may give for each kind of field. */
export interface KindInputs {
  uuid: string
  time: string
  /** One of the field's `choices`. */
  choice: string
  /** Redacted, and cut to the field's `maxLength`. */
  text: string
  /** Text that often comes as a number. */
  code: string | number
  /** Identifies something, so it is refused rather than cut. */
  name: string | number
  proxy: string | { server: string; username?: string; password?: string }
  milliseconds: number
  count: number
  boolean: boolean
  json: unknown
  tags: Tags
  list: readonly string[]
}

export type Tags = Record<string, string | number | boolean | null | undefined>
export type FieldKind = keyof KindInputs

export interface Field {
  kind: FieldKind
  description?: string
  choices?: readonly [string, ...string[]]
  /** `LIMITS.label` by default. */
  maxLength?: number
  /** The sender must give it. */
  required?: true
  /** Ingest works it out when it is absent, so its column is never null. */
  derived?: true
  /** Stored when it is absent, and read from an archive that is older than the field. */
  default?: number | boolean
  /** It serves to find the account, and is ignored beside an `accountId`. */
  findsAccount?: true
  /** It has no column in the log. */
  unstored?: true
  /** Its values seldom repeat, so remembering their encoding would not pay. */
  varies?: true
  /** The OTLP attributes that give it. The first that is present wins. */
  otlp?: readonly string[]
}

export const TAG_LIMITS = { count: 8, nameLength: 40, valueLength: 100 } as const
export const LIST_LIMITS = { count: 50, itemLength: 100 } as const

/**
 * The fields of an entry, in the order of `private.log_entry`. A field's column is its name in snake case.
 * Validation, the logger, OTLP, exports, the archive and ClickHouse all follow this table.
 */
export const ENTRY_FIELDS = {
  id: { kind: 'uuid', derived: true, description: 'With createdAt, it makes a resend a duplicate.' },
  createdAt: {
    kind: 'time',
    derived: true,
    description: 'Kept to the microsecond. The time of arrival by default.',
  },
  accountId: {
    kind: 'uuid',
    derived: true,
    otlp: ['reviewops.account.id'],
    description: 'The account that was used. It decides the organization and the platform.',
  },
  operationType: {
    kind: 'text',
    required: true,
    otlp: ['reviewops.operation.type'],
    description: 'A row of operation_types, such as GET_REVIEWS.',
  },
  status: { kind: 'choice', choices: ['SUCCESS', 'FAILED'], required: true, otlp: ['reviewops.status'] },
  executionTimeMs: {
    kind: 'milliseconds',
    otlp: ['reviewops.duration_ms'],
    description: 'Rounded to a whole millisecond.',
  },
  retryCount: {
    kind: 'count',
    default: 0,
    otlp: ['reviewops.retry.count', 'http.request.resend_count', 'http.resend_count', 'http.retry_count'],
  },
  authTypeDetected: { kind: 'choice', choices: ['2FA', 'NORMAL'], otlp: ['reviewops.auth.type'] },
  sessionRefreshed: { kind: 'boolean', default: false, otlp: ['reviewops.session.refreshed'] },
  proxyUsed: {
    kind: 'proxy',
    otlp: ['reviewops.proxy'],
    description: "An address, or Playwright's proxy object. Stored without its credentials.",
  },
  errorType: {
    kind: 'text',
    otlp: ['reviewops.error.type'],
    description: 'What classifyError gives, or a name of your own.',
  },
  errorCode: { kind: 'code', otlp: ['reviewops.error.code'] },
  errorMessage: { kind: 'text', maxLength: LIMITS.errorMessage, otlp: ['reviewops.error.message'] },
  resourceId: {
    kind: 'code',
    varies: true,
    otlp: ['reviewops.resource.id'],
    description: 'The shop or review that was worked on.',
  },
  userAgent: { kind: 'text', maxLength: LIMITS.userAgent, otlp: ['user_agent.original', 'http.user_agent'] },
  screenshotPath: {
    kind: 'text',
    varies: true,
    otlp: ['reviewops.screenshot.path'],
    description: 'A file in the screenshots bucket.',
  },
  requestPayload: {
    kind: 'json',
    otlp: ['reviewops.request.payload'],
    description: 'Any JSON. Secrets are redacted.',
  },
  responseSummary: {
    kind: 'json',
    otlp: ['reviewops.response.summary'],
    description: 'Any JSON. Secrets are redacted.',
  },
  account: {
    kind: 'name',
    findsAccount: true,
    unstored: true,
    otlp: ['reviewops.account.name', 'reviewops.account'],
    description:
      'The login at the platform, registered on first use. None for a scraper that does not log in.',
  },
  emptyFields: {
    kind: 'list',
    otlp: ['reviewops.empty_fields'],
    description: `The fields that were empty in every item. The first ${LIST_LIMITS.count} are kept.`,
  },
  itemCount: { kind: 'count', otlp: ['reviewops.item.count'], description: 'How many things came back.' },
  organizationId: {
    kind: 'uuid',
    derived: true,
    findsAccount: true,
    otlp: ['reviewops.organization.id'],
    description: "The organization of an account that is given by name. By default the tenant key's.",
  },
  platform: {
    kind: 'name',
    derived: true,
    findsAccount: true,
    otlp: ['reviewops.platform'],
    description: 'A row of platforms, in place of accountId.',
  },
  tags: {
    kind: 'tags',
    otlp: ['reviewops.tags'],
    description: `Up to ${TAG_LIMITS.count} short strings by name, such as a job, a version or a country.`,
  },
  willRetry: {
    kind: 'boolean',
    default: false,
    otlp: ['reviewops.will_retry'],
    description: 'This failed attempt is tried again.',
  },
  writtenWith: {
    kind: 'name',
    findsAccount: true,
    unstored: true,
    description:
      "Set by the logger: its tenant key's prefix, so that a spooled entry keeps its organization.",
  },
} as const satisfies Record<string, Field>

export type EntryFields = typeof ENTRY_FIELDS
export type FieldName = keyof EntryFields

export const FIELDS: (Field & { name: FieldName })[] = Object.entries(ENTRY_FIELDS).map(([name, field]) => ({
  name: name as FieldName,
  ...field,
}))
