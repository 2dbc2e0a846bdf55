import type { Destination } from '../logger/options.ts'
import { loadKafka } from './client.ts'
import { checkedTopic, type KafkaConnection, parseBrokers } from './connection.ts'
import { TopicWriter } from './writer.ts'

export interface KafkaTopicOptions extends Omit<KafkaConnection, 'brokers'> {
  /** `host:port`, or several. It may come straight from `process.env`: a missing one throws. */
  brokers: string | string[] | undefined
  topic: string
}

// An open connection keeps a process alive, so it is closed between bursts.
const IDLE_MS = 200
const NEWLINE = 0x0a

function recordsOf(lines: Uint8Array): { value: Buffer }[] {
  const bytes = Buffer.from(lines.buffer, lines.byteOffset, lines.length)
  const records = []
  for (let start = 0, end = bytes.indexOf(NEWLINE); end >= 0; end = bytes.indexOf(NEWLINE, start)) {
    records.push({ value: bytes.subarray(start, end) })
    start = end + 1
  }
  return records
}

/**
 * A logger's `destination`: each entry becomes a record of this topic, for `reviewops kafka consume` to store.
 *
 * @example
 * const logger = createLogger({ destination: kafkaTopic({ brokers: 'kafka:9092', topic: 'entries' }) })
 */
export function kafkaTopic(options: KafkaTopicOptions): Destination {
  const connection = { ...options, brokers: parseBrokers(options.brokers) }
  const topic = checkedTopic(options.topic)
  let writer: TopicWriter | undefined
  let sending = 0
  let idle: NodeJS.Timeout | undefined

  function disconnect(): void {
    void writer?.close()
    writer = undefined
  }

  return {
    name: `the Kafka topic ${topic}`,
    async send(lines: Uint8Array): Promise<void> {
      clearTimeout(idle)
      sending++
      try {
        const kafka = await loadKafka()
        writer ??= new TopicWriter(kafka, connection, topic)
        await writer.write(recordsOf(lines))
      } finally {
        if (--sending === 0) idle = setTimeout(disconnect, IDLE_MS).unref()
      }
    },
  }
}
