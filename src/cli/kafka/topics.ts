import { setTimeout as sleep } from 'node:timers/promises'
import type { Admin } from '@platformatic/kafka'
import { clientOptions } from '../../kafka/client.ts'
import { isCausedBy, KafkaError, UNKNOWN_TOPIC } from '../../kafka/errors.ts'
import type { Worker } from './worker.ts'

const BROKERS_DEFAULT = -1
const LOOKS_AFTER_CREATING = 50

async function findId(admin: Admin, topic: string): Promise<string | undefined> {
  try {
    return (await admin.metadata({ topics: [topic], forceUpdate: true })).topics.get(topic)?.id
  } catch (error) {
    if (isCausedBy(error, UNKNOWN_TOPIC)) return undefined
    throw error
  }
}

async function create(admin: Admin, topic: string): Promise<string | undefined> {
  await admin
    .createTopics({ topics: [topic], partitions: BROKERS_DEFAULT, replicas: BROKERS_DEFAULT })
    .catch((error) => {
      if (!isCausedBy(error, /TOPIC_ALREADY_EXISTS/)) throw error
    })
  for (let look = 0; look < LOOKS_AFTER_CREATING; look++) {
    const id = await findId(admin, topic).catch(() => undefined)
    if (id) return id
    await sleep(100)
  }
  return undefined
}

/** Kafka's id of a topic. It is the first call to the broker, and is not retried, so that a mistake shows at once. */
export async function requireTopic(
  { kafka, connection }: Worker,
  topic: string,
  mayCreate: boolean,
): Promise<string> {
  const admin = new kafka.Admin(clientOptions(connection))
  let id: string | undefined
  try {
    id = (await findId(admin, topic)) ?? (mayCreate ? await create(admin, topic) : undefined)
  } catch (error) {
    throw new KafkaError(error, connection, topic)
  } finally {
    await admin.close()
  }
  if (id) return id
  throw new Error(`Kafka at ${connection.brokers} has no topic ${topic}. Check its name, or add --create.`)
}
