import { TopicWriter } from '../../kafka/writer.ts'
import { resolveOptions } from '../../logger/options.ts'
import { Pace } from '../../logger/pace.ts'
import { deadLetter } from './dead-letters.ts'
import { deliver } from './deliver.ts'
import { ADDED_BYTES, EntryLines } from './entry-lines.ts'
import { GroupReader, type IncomingRecord, type Positions } from './group-reader.ts'
import { ignoreAbort, retry, type Worker } from './worker.ts'

export interface ConsumeOptions {
  url: string
  key: string
  group: string
  deadLetterTopic: string
  organizationId?: string
}

export interface Consumed {
  stored: number
  duplicates: number
  deadLetters: number
}

const BATCH_BYTES = 4_000_000

/** Ingest works on three at once. A fourth covers the wait for the oldest one's offsets to be committed. */
const MAX_IN_FLIGHT = 4

/** How many of the first records make a full batch, or 0 when they do not fill one. */
function fullBatch(records: IncomingRecord[], batchSize: number): number {
  let bytes = 0
  for (const [index, { value }] of records.entries()) {
    bytes += (value?.length ?? 0) + ADDED_BYTES
    if (index + 1 === batchSize || bytes >= BATCH_BYTES) return index + 1
  }
  return 0
}

/** Stores a topic's records through ingest, several batches at a time, and commits them in order once each has its reply. */
export async function consume(worker: Worker, options: ConsumeOptions): Promise<Consumed> {
  const settings = resolveOptions(options)
  const ingest = { settings, lines: new EntryLines(settings.organizationId) }
  const reader = new GroupReader(worker, options.group)
  const deadLetters = new TopicWriter(worker.kafka, worker.connection, options.deadLetterTopic)
  const pace = new Pace(undefined)
  const totals: Consumed = { stored: 0, duplicates: 0, deadLetters: 0 }
  /** Each settles after those before it. */
  const inFlight: Promise<void>[] = []
  let waiting: IncomingRecord[] = []
  let dueAt: number | undefined
  let committed = ''

  async function store(records: IncomingRecord[]): Promise<void> {
    const { stored, duplicates, bad } = await deliver(worker, ingest, records)
    await retry(worker, () => deadLetters.write(bad.map((each) => deadLetter(worker.topic, each))))
    if (bad[0]) worker.warn(`Bad records go to ${options.deadLetterTopic}. One cause: ${bad[0].message}`)
    totals.stored += stored
    totals.duplicates += duplicates
    totals.deadLetters += bad.length
  }

  /** A later commit covers one that fails. */
  function commit(positions: Positions): Promise<void> {
    const text = String([...positions])
    if (text === committed) return Promise.resolve()
    return reader.commit(positions).then(
      () => {
        committed = text
      },
      (error) => worker.warn(error.message),
    )
  }

  async function send(records: IncomingRecord[]): Promise<void> {
    dueAt = undefined
    if (inFlight.length >= MAX_IN_FLIGHT) await inFlight.shift()
    const positions: Positions = new Map()
    for (const { partition, offset } of records) positions.set(partition, offset + 1)
    const done = Promise.all([store(records), inFlight.at(-1)]).then(() => commit(positions))
    // Its failure is thrown where it is awaited.
    done.catch(() => {})
    inFlight.push(done)
  }

  async function settle(): Promise<void> {
    if (waiting.length > 0) await send(waiting.splice(0))
    await Promise.all(inFlight.splice(0))
    await commit(new Map(reader.positions))
  }

  async function run(): Promise<void> {
    while (!worker.stopping.aborted) {
      const records = await retry(worker, () => reader.read())
      waiting = waiting.concat(records)
      for (
        let size = fullBatch(waiting, settings.batchSize);
        size > 0;
        size = fullBatch(waiting, settings.batchSize)
      ) {
        await send(waiting.splice(0, size))
      }
      // Each call is billed, so a batch that is not full waits as a logger's does.
      if (waiting.length > 0) dueAt ??= performance.now() + pace.nextWaitMs()
      const isDue = performance.now() >= (dueAt ?? Infinity)
      if (isDue) await send(waiting.splice(0))
      if (records.length > 0 || (waiting.length > 0 && !worker.untilIdle)) continue
      await settle()
      if (!worker.untilIdle) continue
      if (await retry(worker, () => reader.isGroupDone())) return
      // A partition's earlier owner may have committed after this member did.
      committed = ''
    }
    await settle()
  }

  try {
    await run().catch(ignoreAbort)
    return totals
  } finally {
    await Promise.all([reader.close(), deadLetters.close()])
  }
}
