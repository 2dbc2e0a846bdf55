export const SASL_MECHANISMS = ['PLAIN', 'SCRAM-SHA-256', 'SCRAM-SHA-512'] as const

export interface KafkaConnection {
  /** Each as `host:port`. */
  brokers: string[]
  /** True trusts the system's roots. The others are PEM text: a root of your own, and a client's certificate. */
  tls?: boolean | { ca?: string; cert?: string; key?: string }
  sasl?: { mechanism: (typeof SASL_MECHANISMS)[number]; username: string; password: string }
}

export function parseBrokers(brokers: string | string[] | undefined): string[] {
  const list = [brokers ?? []].flat().flatMap((each) => each.split(/[\s,]+/).filter(Boolean))
  if (list.length > 0 && list.every((each) => /^(\[[\da-f:]+\]|[\w.-]+):\d{1,5}$/i.test(each))) return list
  // The value is not repeated, since it may be a URL with a password.
  throw new TypeError("Kafka's brokers must be host:port, or several with commas between them.")
}

export function checkedTopic(topic: string | undefined): string {
  if (/^(?!\.\.?$)[\w.-]{1,249}$/.test(topic ?? '')) return topic as string
  throw new TypeError(
    `${JSON.stringify(topic)} is no Kafka topic: use up to 249 letters, digits, dots, - and _.`,
  )
}
