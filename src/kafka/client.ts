import type { ConnectionOptions } from 'node:tls'
import type { BaseOptions } from '@platformatic/kafka'
import type { KafkaConnection } from './connection.ts'

export type Kafka = typeof import('@platformatic/kafka')

/** The one thing that the library needs and Node 20 lacks. */
function withResolvers<T>(): Partial<PromiseWithResolvers<T>> {
  const resolvers: Partial<PromiseWithResolvers<T>> = {}
  resolvers.promise = new Promise((resolve, reject) => Object.assign(resolvers, { resolve, reject }))
  return resolvers
}

/** Only those who use Kafka install the library, or load it. */
export async function loadKafka(): Promise<Kafka> {
  Promise.withResolvers ??= withResolvers as PromiseConstructor['withResolvers']
  try {
    return await import('@platformatic/kafka')
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ERR_MODULE_NOT_FOUND') throw error
    throw new Error('Kafka needs its client library. Install it with: npm install @platformatic/kafka')
  }
}

export function clientOptions({ brokers, tls, sasl }: KafkaConnection): BaseOptions {
  return {
    clientId: 'reviewops',
    bootstrapBrokers: brokers,
    // Hosted brokers share an address, and are told apart by the name in the handshake.
    ...(tls && {
      tls: (tls === true ? {} : tls) as ConnectionOptions,
      tlsServerName: !brokers.every(isAddress),
    }),
    ...(sasl && { sasl }),
    retries: 2,
    retryDelay: 200,
  }
}

function isAddress(broker: string): boolean {
  return /^(\[|[\d.]+(:|$))/.test(broker)
}
