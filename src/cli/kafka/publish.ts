import { setTimeout as sleep } from 'node:timers/promises'
import type { SupabaseClient } from '@supabase/supabase-js'
import { logColumns } from '../../../supabase/functions/_shared/contract/log-columns.ts'
import { type OutgoingRecord, TopicWriter } from '../../kafka/writer.ts'
import { callPublishing } from './publishing.ts'
import { ignoreAbort, retry, type Worker } from './worker.ts'

interface Publication {
  lines: string
  /** `closed` is there while the rows from before publishing began are copied. */
  receipt: { last?: number | null; closed?: boolean }
}

const PUBLICATION_BYTES = 2_000_000
const POLL_MS = 500
const COLUMNS = logColumns([])

/** The entry as `GET api/logs` gives it. */
function recordOf(line: string): OutgoingRecord {
  const row = JSON.parse(line)
  const entry: Record<string, unknown> = {}
  for (const { field, name } of COLUMNS) entry[field] = row[name]
  return { key: Buffer.from(row.account_id), value: Buffer.from(JSON.stringify(entry)) }
}

/** Sends what Postgres holds for a topic, and lets Postgres forget it once Kafka has it. `target` is the topic's id. */
export async function publish(
  worker: Worker,
  supabase: SupabaseClient,
  target: string,
): Promise<{ published: number }> {
  const { topic, stopping } = worker
  const call = <T>(name: string, args: object): Promise<T[]> =>
    retry(worker, () => callPublishing<T>(supabase, name, args))
  const writer = new TopicWriter(worker.kafka, worker.connection, topic)
  let published = 0

  async function run(): Promise<void> {
    await call('set_published_topic', { topic, target })
    while (!stopping.aborted) {
      const [next] = await call<Publication>('next_publication', {
        topic,
        target,
        max_bytes: PUBLICATION_BYTES,
      })
      const { lines, receipt } = next as Publication
      if (!receipt.last && receipt.closed === undefined) {
        if (worker.untilIdle) return
        await sleep(POLL_MS, undefined, { signal: stopping })
        continue
      }
      const records = lines === '' ? [] : lines.split('\n').map(recordOf)
      await retry(worker, () => writer.write(records))
      published += records.length
      await call('acknowledge_publication', { receipt })
    }
  }

  await run()
    .catch(ignoreAbort)
    .finally(() => writer.close())
  return { published }
}
