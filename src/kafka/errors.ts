import type { KafkaConnection } from './connection.ts'

interface Cause {
  /** Tried on the codes and messages of an error and of all those inside it. */
  pattern: RegExp
  says(brokers: string, topic: string): string
  /** Waiting does not help. */
  isPermanent?: true
}

export const UNKNOWN_TOPIC = /UNKNOWN_TOPIC|Unknown topic/

const CAUSES: Cause[] = [
  {
    pattern: /CERT|SELF_SIGNED|UNABLE_TO_VERIFY/,
    says: (brokers) => `The certificate of Kafka at ${brokers} is not trusted. Give the root that signed it`,
    isPermanent: true,
  },
  {
    pattern: /SASL_AUTHENTICATION_FAILED|UNSUPPORTED_SASL_MECHANISM|ILLEGAL_SASL_STATE/,
    says: (brokers) => `Kafka at ${brokers} refused the SASL mechanism, user name or password`,
    isPermanent: true,
  },
  {
    pattern: /AUTHORIZATION_FAILED/,
    says: (_, topic) => `Kafka does not let this user work with the topic ${topic}, or join the group`,
    isPermanent: true,
  },
  {
    pattern: /UNSUPPORTED_COMPRESSION/,
    says: (_, topic) => `The topic ${topic} has records that this Node cannot inflate. zstd needs Node 22.15`,
    isPermanent: true,
  },
  {
    pattern: /MESSAGE_TOO_LARGE|RECORD_LIST_TOO_LARGE/,
    says: (_, topic) =>
      `The topic ${topic} takes too little at once. Set its max.message.bytes to 1 MB or more`,
    isPermanent: true,
  },
  {
    pattern: UNKNOWN_TOPIC,
    says: (brokers, topic) => `Kafka at ${brokers} has no topic ${topic}`,
  },
  {
    pattern: /ECONNREFUSED|ENOTFOUND|EAI_AGAIN|EHOSTUNREACH|ENETUNREACH/,
    says: (brokers) => `No Kafka broker answers at ${brokers}`,
  },
  {
    pattern: /PLT_KFK_NETWORK|PLT_KFK_TIMEOUT|requires TLS/,
    says: (brokers) =>
      `The connection to Kafka at ${brokers} ended. If it never works, check the TLS and SASL settings`,
  },
]

type Nested = Error & { code?: string; apiId?: string; errors?: unknown[] }

function unfold(error: unknown): Nested[] {
  if (!(error instanceof Error)) return []
  const inner = [...((error as Nested).errors ?? []), error.cause]
  return [error, ...inner.flatMap(unfold)]
}

export function isCausedBy(error: unknown, pattern: RegExp): boolean {
  return unfold(error).some(({ code, apiId, message }) => pattern.test(`${code} ${apiId} ${message}`))
}

export class KafkaError extends Error {
  readonly code = 'KAFKA_FAILED'
  readonly isPermanent: boolean

  /** The library says "failed 3 times", and keeps the cause several errors down. */
  constructor(error: unknown, { brokers }: KafkaConnection, topic: string) {
    const cause = CAUSES.find(({ pattern }) => isCausedBy(error, pattern))
    const detail = (unfold(error).at(-1)?.message ?? String(error)).replace(/\.$/, '')
    super(`${cause?.says(brokers.join(','), topic) ?? 'Kafka failed'} (${detail}).`)
    this.isPermanent = cause?.isPermanent ?? false
  }
}
