import { randomUUID } from 'node:crypto'
import type pg from 'pg'
import { HOUR, WEEK } from './schedules.ts'
import type { Entry, Scraper } from './scrapers.ts'

export interface Opening {
  scraper: Scraper
  kind: string
  summary: string
}

const BATCH = 10_000

const INGEST = `
  select rejected from private.ingest_logs(array(
    select e from jsonb_populate_recordset(null::private.log_entry, $1::jsonb) e
  ))`

/** An organization and a platform each, so that no scraper's alert leans on another's. */
const REGISTER = `
  with organizations as (insert into public.organizations (id, name) select id, 'Bench' from unnest($1::uuid[]) id),
  platforms as (insert into public.platforms (id, name) select 'p-' || id, 'Bench' from unnest($1::uuid[]) id)
  insert into public.platform_accounts (id, organization_id, platform, external_id)
  select id, id, 'p-' || id, 'bench' from unnest($1::uuid[]) id`

const DUE_SOON = `
  select account_id, due_at from private.operation_states where due_at between $1 and $1::timestamptz + interval '1 hour'`

export async function ingest(
  db: pg.Client,
  entries: [accountId: string, entry: Entry, shiftMs: number][],
): Promise<void> {
  for (let start = 0; start < entries.length; start += BATCH) {
    const batch = entries.slice(start, start + BATCH).map(([accountId, entry, shiftMs], index) => ({
      index,
      id: randomUUID(),
      account_id: accountId,
      created_at: new Date(entry.at + shiftMs),
      operation_type: entry.isLogin ? 'CHECK_LOGIN' : 'GET_REVIEWS',
      status: entry.isFailure ? 'FAILED' : 'SUCCESS',
      will_retry: entry.willRetry,
      execution_time_ms: entry.durationMs,
      item_count: entry.items,
      empty_fields: entry.emptyFields?.length ? entry.emptyFields : undefined,
    }))
    const { rows } = await db.query(INGEST, [JSON.stringify(batch)])
    if (rows[0].rejected.length > 0)
      throw new Error(`Ingest refused an entry: ${rows[0].rejected[0].message}`)
  }
}

/** Evaluates the alerts as of a time, until all that has arrived is judged. */
export async function evaluate(db: pg.Client, at: number): Promise<void> {
  while (
    !(await db.query('select is_done from private.evaluate_alerts($1)', [new Date(at)])).rows[0].is_done
  );
}

/**
 * Plays a week through the real ingest and alerts, an hour at a time, and returns each alert that opened in it.
 * A broken scraper is moved by some minutes so that its deadline is an evaluation, and leaves after it.
 */
export async function playWeek(db: pg.Client, scrapers: Scraper[], week: number): Promise<Opening[]> {
  const players = new Map(scrapers.map((scraper) => [randomUUID() as string, { scraper, sent: 0 }]))
  await db.query(REGISTER, [[...players.keys()]])
  const lastHour = (scraper: Scraper): number =>
    Math.ceil((scraper.broken?.deadline ?? week + WEEK) / HOUR) * HOUR
  const times = new Set([
    ...Array.from({ length: WEEK / HOUR }, (_, i) => week + i * HOUR),
    ...scrapers.map(lastHour),
  ])

  const openings = new Map<string, Opening>()
  while (times.size > 0) {
    const now = Math.min(...times)
    times.delete(now)
    const entries = [...players].flatMap(([id, player]) => {
      const { broken, entries: all } = player.scraper
      if (broken && now < lastHour(player.scraper)) return []
      const from = player.sent
      while (player.sent < all.length && (all[player.sent] as Entry).at <= now) player.sent++
      return all
        .slice(from, player.sent)
        .map((entry): [string, Entry, number] => [id, entry, broken ? now - broken.deadline : 0])
    })
    await ingest(db, entries)
    await evaluate(db, now)
    if (now === week) await db.query('analyze')

    const { rows } = await db.query(
      'select id, organization_id, kind, summary from public.alerts where resolved_at is null',
    )
    for (const { id, organization_id: organizationId, kind, summary } of rows) {
      const scraper = players.get(organizationId)?.scraper
      if (scraper) openings.set(id, { scraper, kind, summary })
    }
    // A silence that ends within the hour would go unseen, so its due time is evaluated too.
    for (const { account_id: id, due_at: dueAt } of (await db.query(DUE_SOON, [new Date(now)])).rows) {
      const player = players.get(id)
      const nextAt = player?.scraper.entries[player.sent]?.at ?? 0
      if (nextAt > dueAt.getTime() + 1) times.add(dueAt.getTime() + 1)
    }
    const leaving = [...players].filter(([, { scraper }]) => lastHour(scraper) === now).map(([id]) => id)
    for (const id of leaving) players.delete(id)
    await db.query('delete from public.organizations where id = any ($1)', [leaving])
  }
  return [...openings.values()]
}
