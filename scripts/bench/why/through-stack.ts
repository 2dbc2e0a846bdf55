import { randomUUID } from 'node:crypto'
import type { Diagnosis } from '../../../supabase/functions/_shared/contract/diagnosis.ts'
import type { Condition } from '../../../supabase/functions/_shared/diagnosis/conditions.ts'
import { MAX_BATCH_ITEMS } from '../../../supabase/functions/ingest/batch/read-batch.ts'
import type { Stack } from '../../stack/index.ts'
import { callFunction } from '../clients.ts'
import { withDatabase } from '../fleet.ts'
import { type Answer, keyOf } from './answers.ts'
import type { Entry, Log } from './count-cells.ts'

type Target = Pick<Stack, 'url' | 'dbUrl' | 'secretKey'>

function toLogEntry({ at, values, failed, durationMs, itemCount }: Entry, ids: Map<string, string>): object {
  const { accountId, platform: _, ...fields } = values
  const isTag = ([name]: [string, unknown]): boolean => name.startsWith('tag.')
  const tags = Object.entries(fields).filter(isTag)
  return {
    ...Object.fromEntries(Object.entries(fields).filter((field) => !isTag(field))),
    tags:
      tags.length > 0
        ? Object.fromEntries(tags.map(([name, value]) => [name.slice('tag.'.length), value]))
        : undefined,
    accountId: ids.get(accountId!),
    status: failed ? 'FAILED' : 'SUCCESS',
    createdAt: new Date(at).toISOString(),
    executionTimeMs: durationMs,
    itemCount,
  }
}

/** Sends a log of single entries to ingest as a new organization's, and returns what `api/reports/why` answers. */
export async function diagnoseThroughStack(stack: Target, { entries, from, to }: Log): Promise<Answer> {
  const organizationId = randomUUID()
  const platforms = new Map(entries.map(({ values }) => [values.accountId!, values.platform]))
  const ids = new Map([...platforms.keys()].map((name) => [name, randomUUID() as string]))
  await withDatabase(stack.dbUrl, (db) =>
    db.query(
      `with organization as (insert into public.organizations (id, name) values ($1, 'Seeded fleet'))
       insert into public.platform_accounts (organization_id, id, external_id, platform)
       select $1, * from unnest($2::uuid[], $3::text[], $4::text[])`,
      [organizationId, [...ids.values()], [...ids.keys()], [...platforms.values()]],
    ),
  )

  for (let first = 0; first < entries.length; first += MAX_BATCH_ITEMS) {
    const logs = entries.slice(first, first + MAX_BATCH_ITEMS).map((entry) => toLogEntry(entry, ids))
    const { accepted } = await callFunction<{ accepted: number }>(stack, 'ingest/logs', { logs })
    if (accepted !== logs.length) throw new Error(`Ingest accepted ${accepted} of ${logs.length} entries.`)
  }

  const query = new URLSearchParams({
    organizationId,
    from: new Date(from).toISOString(),
    to: new Date(to).toISOString(),
  })
  const { headline, items } = await callFunction<Diagnosis>(stack, `api/reports/why?${query}`)
  const names = new Map<string | null, string>([...ids].map(([name, id]) => [id, name]))
  const causeOf = ({ conditions }: { conditions: Condition[] }): string =>
    keyOf(conditions.map(({ dimension, value }) => ({ dimension, value: names.get(value) ?? value })))
  return {
    headline: headline && { signal: headline.signal, cause: causeOf(headline) },
    findings: items.map(causeOf),
  }
}
