import { createHash, randomUUID } from 'node:crypto'
import { Agent, request } from 'node:http'
import type { LogCounts } from '../../supabase/functions/_shared/contract/ingest.ts'
import type { LogEntry } from '../../supabase/functions/_shared/contract/log-entry.ts'
import { TENANT_KEY_PREFIX } from '../../supabase/functions/_shared/contract/tenant-key.ts'
import { newToken } from '../../supabase/functions/_shared/http/secret-token.ts'
import type { Stack } from '../stack/index.ts'
import { withDatabase } from './fleet.ts'

const agent = new Agent({ keepAlive: true })

/** Cuts entries into batches, and deals those out to senders. */
export function deal(entries: LogEntry[], senders: number, batchSize: number): LogEntry[][][] {
  const hands = Array.from({ length: senders }, (): LogEntry[][] => [])
  for (let i = 0; i * batchSize < entries.length; i++) {
    hands[i % senders]?.push(entries.slice(i * batchSize, (i + 1) * batchSize))
  }
  return hands
}

/** All senders at once, each sending its next batch when the last has been answered. */
export async function sendAll(
  batchesBySender: LogEntry[][][],
  send: (batch: LogEntry[], sender: number) => Promise<unknown>,
): Promise<void> {
  await Promise.all(
    batchesBySender.map(async (batches, sender) => {
      for (const batch of batches) await send(batch, sender)
    }),
  )
}

/** One request, which must be stored whole. Not `fetch`, whose CPU a real sender spends on another machine. */
export async function postLogs(stack: Stack, key: string, batch: LogEntry[]): Promise<void> {
  const createdAt = new Date().toISOString()
  const body = JSON.stringify(batch.map((entry) => ({ id: randomUUID(), createdAt, ...entry })))
  const headers = { apikey: key, 'content-type': 'application/json' }
  const reply = await new Promise<string>((resolve, reject) => {
    request(`${stack.url}/functions/v1/ingest/logs`, { method: 'POST', headers, agent }, (response) => {
      let text = ''
      response.on('data', (chunk) => {
        text += chunk
      })
      response.on('end', () => resolve(text)).on('error', reject)
    })
      .on('error', reject)
      .end(body)
  })
  if ((JSON.parse(reply) as LogCounts).accepted !== batch.length)
    throw new Error(`Not all entries were stored: ${reply}`)
}

export interface Tenant {
  key: string
  accountIds: string[]
}

/** Gives each of these accounts' first organizations a key whose limits a benchmark does not reach. */
export function issueKeys(stack: Stack, accountIds: string[], count: number): Promise<Tenant[]> {
  return withDatabase(stack.dbUrl, async (db) => {
    const { rows } = await db.query(
      `select organization_id, array_agg(id) as ids from public.platform_accounts where id = any ($1) group by 1 limit $2`,
      [accountIds, count],
    )
    const tenants: Tenant[] = []
    for (const row of rows) {
      const key = newToken(TENANT_KEY_PREFIX)
      await db.query(
        `insert into private.tenant_keys (organization_id, name, prefix, key_hash, requests_per_minute, monthly_quota)
         values ($1, 'Benchmark', $2, $3, 1e6, 1e12)`,
        [row.organization_id, key.slice(0, 12), createHash('sha256').update(key).digest()],
      )
      tenants.push({ key, accountIds: row.ids })
    }
    return tenants
  })
}
