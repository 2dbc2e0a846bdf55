import type { MessageToProduce, Producer } from '@platformatic/kafka'
import { clientOptions, type Kafka } from './client.ts'
import type { KafkaConnection } from './connection.ts'
import { KafkaError } from './errors.ts'

type Message = MessageToProduce<Buffer, Buffer, Buffer, Buffer>
export type OutgoingRecord = Omit<Message, 'topic' | 'partition'>

/** A broker takes 1 MB for a partition at once, unless it is set otherwise. */
export const MAX_REQUEST_BYTES = 900_000
const RECORD_OVERHEAD_BYTES = 32

function sizeOf({ key, value, headers }: OutgoingRecord): number {
  const parts = [key, value, ...(headers instanceof Map ? [...headers].flat() : [])]
  return parts.reduce((sum, part) => sum + (part?.length ?? 0), RECORD_OVERHEAD_BYTES)
}

/** Writes records to one topic, and resolves once every replica in sync has them. */
export class TopicWriter {
  readonly #connection: KafkaConnection
  readonly #topic: string
  readonly #producer: Producer
  #requests = Math.floor(Math.random() * 1000)

  constructor(kafka: Kafka, connection: KafkaConnection, topic: string) {
    this.#connection = connection
    this.#topic = topic
    this.#producer = new kafka.Producer({
      ...clientOptions(connection),
      acks: kafka.ProduceAcks.ALL,
      compression: 'snappy',
      // A key then goes where Java's clients would put it.
      partitioner: kafka.compatibilityPartitioner,
    })
  }

  async write(records: OutgoingRecord[]): Promise<void> {
    let messages: Message[] = []
    let bytes = 0
    for (const record of records) {
      const size = sizeOf(record)
      if (bytes + size > MAX_REQUEST_BYTES && bytes > 0) {
        await this.#send(messages)
        messages = []
        bytes = 0
      }
      // Records with no key stay together, and each request goes to the next partition.
      messages.push({ ...record, topic: this.#topic, partition: record.key ? undefined : this.#requests })
      bytes += size
    }
    if (messages.length > 0) await this.#send(messages)
  }

  close(): Promise<void> {
    return this.#producer.close().catch(() => {})
  }

  async #send(messages: Message[]): Promise<void> {
    this.#requests++
    await this.#producer.send({ messages }).catch((error) => {
      throw new KafkaError(error, this.#connection, this.#topic)
    })
  }
}
