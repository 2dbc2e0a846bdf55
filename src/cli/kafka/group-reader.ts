import { setTimeout as sleep } from 'node:timers/promises'
import type { ClusterTopicMetadata, Consumer } from '@platformatic/kafka'
import { clientOptions } from '../../kafka/client.ts'
import { KafkaError } from '../../kafka/errors.ts'
import type { Worker } from './worker.ts'

export interface IncomingRecord {
  topicId: string
  partition: number
  offset: number
  timestamp: number
  key: Buffer | null
  value: Buffer | null
}

/** For each partition, the offset of the next record. */
export type Positions = Map<number, number>

const FETCH_BYTES = 1024 * 1024
const IDLE_WAIT_MS = 250
// The partitions of a consumer that was killed wait this long for another.
const SESSION_TIMEOUT_MS = 10_000
const NO_EPOCH = -1

/**
 * One member of a consumer group. Unlike the library's stream of single messages, it hands over whole fetches
 * and says how far it has read. It fetches only when asked, so its memory does not grow with a backlog.
 */
export class GroupReader {
  /** How far `read` has come in this member's partitions. */
  readonly positions: Positions = new Map()
  readonly #worker: Worker
  readonly #consumer: Consumer
  /** How many partitions the topic had when this member joined. 0 means that it must join. */
  #joinedWith = 0
  #isBehind = true

  constructor(worker: Worker, groupId: string) {
    this.#worker = worker
    this.#consumer = new worker.kafka.Consumer({
      ...clientOptions(worker.connection),
      groupId,
      sessionTimeout: SESSION_TIMEOUT_MS,
      rebalanceTimeout: 2 * SESSION_TIMEOUT_MS,
      heartbeatInterval: 1000,
    })
    this.#consumer.topics.track(worker.topic)
    this.#consumer.on('error', () => {
      this.#joinedWith = 0
    })
  }

  /** The next records. After a failure it starts again from the committed offsets. */
  async read(): Promise<IncomingRecord[]> {
    try {
      const topic = await this.#follow()
      const leaders = new Set(
        [...this.positions.keys()].map((each) => topic.partitions[each]?.leader as number),
      )
      if (leaders.size === 0) await sleep(IDLE_WAIT_MS)
      const fetches = [...leaders].map((leader) => this.#fetch(topic, leader))
      await Promise.allSettled(fetches)
      const records = (await Promise.all(fetches)).flat()
      this.#isBehind = records.length > 0
      return records
    } catch (error) {
      this.positions.clear()
      this.#joinedWith = 0
      throw this.#explain(error)
    }
  }

  /** Leaves out the partitions that another member has taken over. It reads them again, which stores nothing twice. */
  async commit(positions: Positions): Promise<void> {
    const { topic } = this.#worker
    const offsets = [...positions]
      .filter(([partition]) => this.#assigned().includes(partition))
      .map(([partition, offset]) => ({ topic, partition, offset: BigInt(offset), leaderEpoch: NO_EPOCH }))
    if (offsets.length === 0) return
    await this.#consumer.commit({ offsets }).catch((error) => {
      throw this.#explain(error)
    })
  }

  /** Whether the whole group has committed all that the topic holds. */
  async isGroupDone(): Promise<boolean> {
    const offsets = await this.#offsets().catch((error) => {
      throw this.#explain(error)
    })
    return offsets.every(({ next, end }) => next >= end)
  }

  close(): Promise<void> {
    return this.#consumer.close(true).catch(() => {})
  }

  #explain(error: unknown): KafkaError {
    return new KafkaError(error, this.#worker.connection, this.#worker.topic)
  }

  #assigned(): number[] {
    return this.#consumer.assignments?.find(({ topic }) => topic === this.#worker.topic)?.partitions ?? []
  }

  async #metadata(): Promise<ClusterTopicMetadata> {
    const { topic } = this.#worker
    return (await this.#consumer.metadata({ topics: [topic] })).topics.get(topic) as ClusterTopicMetadata
  }

  /** Joins the group if need be, and gives a position to each of this member's partitions and to no other. */
  async #follow(): Promise<ClusterTopicMetadata> {
    const topic = await this.#metadata()
    if (this.#joinedWith !== topic.partitionsCount) {
      await this.#consumer.joinGroup({})
      this.#joinedWith = topic.partitionsCount
    }
    const assigned = this.#assigned()
    for (const partition of this.positions.keys())
      if (!assigned.includes(partition)) this.positions.delete(partition)
    const gained = assigned.filter((partition) => !this.positions.has(partition))
    for (const [partition, { next, expired }] of gained.length > 0 ? (await this.#offsets()).entries() : []) {
      if (!gained.includes(partition)) continue
      this.positions.set(partition, next)
      if (expired > 0)
        this.#worker.warn(`Kafka deleted ${expired} records of partition ${partition} before they were read.`)
    }
    return topic
  }

  /** For every partition: where the group goes on, where the topic ends, and how much retention has taken unread. */
  async #offsets(): Promise<{ next: number; end: number; expired: number }[]> {
    const { topic, kafka } = this.#worker
    const partitions = [...(await this.#metadata()).partitions.keys()]
    const list = async (timestamp: bigint): Promise<bigint[]> =>
      (await this.#consumer.listOffsets({ topics: [topic], timestamp })).get(topic) ?? []
    const committed = (await this.#consumer.listCommittedOffsets({ topics: [{ topic, partitions }] })).get(
      topic,
    )
    const starts = await list(kafka.ListOffsetTimestamps.EARLIEST)
    const ends = await list(kafka.ListOffsetTimestamps.LATEST)
    return partitions.map((partition) => {
      const [start, end, last] = [starts, ends, committed].map((each) => Number(each?.[partition] ?? -1)) as [
        number,
        number,
        number,
      ]
      // An offset past the end is from before the partition was cut back.
      return { next: last < start || last > end ? start : last, end, expired: last < 0 ? 0 : start - last }
    })
  }

  async #fetch({ id: topicId, partitions }: ClusterTopicMetadata, node: number): Promise<IncomingRecord[]> {
    const wanted = [...this.positions]
      .filter(([partition]) => partitions[partition]?.leader === node)
      .map(([partition, offset]) => ({
        partition,
        fetchOffset: BigInt(offset),
        partitionMaxBytes: FETCH_BYTES,
        currentLeaderEpoch: NO_EPOCH,
        lastFetchedEpoch: NO_EPOCH,
      }))
    const { responses } = await this.#consumer.fetch({
      node,
      topics: [{ topicId, partitions: wanted }],
      maxBytes: FETCH_BYTES,
      // While one broker has records, a quiet one must not hold it up.
      maxWaitTime: this.#isBehind ? 0 : IDLE_WAIT_MS,
    })

    const records: IncomingRecord[] = []
    for (const { partitionIndex: partition, records: batches } of responses.flatMap(
      (each) => each.partitions,
    )) {
      for (const batch of batches ?? []) {
        const position = this.positions.get(partition) ?? Infinity
        const [firstOffset, firstTimestamp] = [Number(batch.firstOffset), Number(batch.firstTimestamp)]
        if (firstOffset + batch.lastOffsetDelta < position) continue
        this.positions.set(partition, firstOffset + batch.lastOffsetDelta + 1)
        // The markers of a producer's transactions have offsets too.
        if (batch.attributes & this.#worker.kafka.IS_CONTROL) continue
        for (const { offsetDelta, timestampDelta, key, value } of batch.records) {
          const offset = firstOffset + offsetDelta
          const timestamp = firstTimestamp + Number(timestampDelta)
          if (offset >= position) records.push({ topicId, partition, offset, timestamp, key, value })
        }
      }
    }
    return records
  }
}
