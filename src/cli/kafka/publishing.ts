import type { SupabaseClient } from '@supabase/supabase-js'
import { camelCase } from '../../../supabase/functions/_shared/contract/camel-case.ts'
import { count } from '../terminal/format.ts'
import { table } from '../terminal/table.ts'

export interface PublishedTopic {
  topic: string
  queuedRows: number
  lagSeconds: number
  isCopyingHistory: boolean
}

const TIMEOUT_MS = 30_000
/** A wrong key, a database that lacks the migration, and a topic that was turned off. */
const PERMANENT_STATUSES = [401, 403, 404, 409]

/** Calls SQL through the Data API, which is not billed by the call as a function is. */
export async function callPublishing<Row>(
  supabase: SupabaseClient,
  name: string,
  args: object = {},
): Promise<Row[]> {
  const { data, error, status } = await supabase.rpc(name, args).abortSignal(AbortSignal.timeout(TIMEOUT_MS))
  if (!error) return [data].flat()
  const message = `The project answered ${status || 'nothing'} to ${name}: ${error.message}`
  throw Object.assign(new Error(message), { isPermanent: PERMANENT_STATUSES.includes(status) })
}

export async function listPublished(supabase: SupabaseClient): Promise<PublishedTopic[]> {
  return camelCase(await callPublishing(supabase, 'publishing_status')) as PublishedTopic[]
}

export function describePublished({ items }: { items: PublishedTopic[] }): string {
  return table(
    items,
    [
      ['topic', ({ topic }) => topic],
      ['new rows waiting', ({ queuedRows }) => count(queuedRows), 'right'],
      ['behind by', ({ lagSeconds }) => `${count(lagSeconds)} s`, 'right'],
      ['earlier rows', ({ isCopyingHistory }) => (isCopyingHistory ? 'being copied' : 'published')],
    ],
    'Nothing is published to Kafka.',
  )
}
