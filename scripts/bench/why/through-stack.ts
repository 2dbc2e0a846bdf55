import { randomUUID } from 'node:crypto'
import type { Diagnosis } from '../../../supabase/functions/_shared/contract/diagnosis.ts'
import type { Condition } from '../../../supabase/functions/_shared/diagnosis/cells.ts'
import { MAX_BATCH_ITEMS } from '../../../supabase/functions/ingest/batch/read-batch.ts'
import type { Stack } from '../../stack/index.ts'
import { withDatabase } from '../fleet.ts'
import type { Operation } from './fleet.ts'

type Target = Pick<Stack, 'url' | 'dbUrl' | 'secretKey'>

const SPAN_MS = 23 * 3_600_000

export async function callFunction<Reply>(stack: Target, route: string, body?: object): Promise<Reply> {
  const response = await fetch(`${stack.url}/functions/v1/${route}`, {
    method: body ? 'POST' : 'GET',
    headers: { apikey: stack.secretKey },
    body: body && JSON.stringify(body),
  })
  if (!response.ok) throw new Error(`${route} answered ${response.status}: ${await response.text()}`)
  return response.json()
}

/** Sends the operations to ingest as a new organization's, and returns what `api/reports/why` blames. */
export async function blameThroughStack(stack: Target, operations: Operation[]): Promise<Condition[][]> {
  const organizationId = randomUUID()
  const platforms = new Map(operations.map((operation) => [operation.accountId, operation.platform]))
  const ids = new Map([...platforms.keys()].map((name) => [name, randomUUID() as string]))
  await withDatabase(stack.dbUrl, (db) =>
    db.query(
      `with organization as (insert into public.organizations (id, name) values ($1, 'Seeded fleet'))
       insert into public.platform_accounts (organization_id, id, external_id, platform)
       select $1, * from unnest($2::uuid[], $3::text[], $4::text[])`,
      [organizationId, [...ids.values()], [...ids.keys()], [...platforms.values()]],
    ),
  )

  const start = Date.now() - SPAN_MS
  for (let first = 0; first < operations.length; first += MAX_BATCH_ITEMS) {
    const logs = operations.slice(first, first + MAX_BATCH_ITEMS).map((operation) => ({
      accountId: ids.get(operation.accountId),
      operationType: operation.operationType,
      proxyUsed: operation.proxyUsed,
      authTypeDetected: operation.authTypeDetected,
      userAgent: operation.userAgent,
      status: operation.failed ? 'FAILED' : 'SUCCESS',
      createdAt: new Date(start + operation.time * SPAN_MS).toISOString(),
    }))
    const { accepted } = await callFunction<{ accepted: number }>(stack, 'ingest/logs', { logs })
    if (accepted !== logs.length) throw new Error(`Ingest accepted ${accepted} of ${logs.length} entries.`)
  }

  const names = new Map<string | null, string>([...ids].map(([name, id]) => [id, name]))
  const { items } = await callFunction<Diagnosis>(stack, `api/reports/why?organizationId=${organizationId}`)
  return items.map((finding) =>
    [finding, ...(finding.and ? [finding.and] : [])].map(({ dimension, value }) => ({
      dimension,
      value: names.get(value) ?? value,
    })),
  )
}
