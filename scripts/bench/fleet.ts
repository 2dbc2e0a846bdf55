import pg from 'pg'
import {
  ACCOUNTS,
  ACCOUNTS_PER_ORGANIZATION,
  ERRORS,
  FAILURE_RATE,
  OPERATIONS,
  PROXIES,
  USER_AGENTS,
} from './workload.ts'

/** Runs `work` on a connection of its own. */
export async function withDatabase<T>(dbUrl: string, work: (db: pg.Client) => Promise<T>): Promise<T> {
  const db = new pg.Client(dbUrl)
  await db.connect()
  try {
    return await work(db)
  } finally {
    await db.end()
  }
}

/** Makes accounts, by default seven to an organization, and spread over the platforms, and returns their ids. */
export async function createFleet(
  dbUrl: string,
  accounts: number = ACCOUNTS,
  perOrganization: number = ACCOUNTS_PER_ORGANIZATION,
): Promise<string[]> {
  return withDatabase(dbUrl, async (db) => {
    const { rows } = await db.query(
      `with organizations as (
         insert into public.organizations (name)
         select 'Fleet ' || n from generate_series(1, ceil($1::numeric / $2::integer)::integer) n
         returning id
       )
       insert into public.platform_accounts (organization_id, platform, external_id)
       select o.id, 'platform-' || chr(97 + (row_number() over ())::integer % 4), 'account-' || n
       from organizations o, generate_series(1, $2::integer) n
       limit $1::integer
       returning id`,
      [accounts, perOrganization],
    )
    await db.query('analyze public.platform_accounts, public.organizations')
    return rows.map((row) => row.id)
  })
}

const BATCH = 20_000

/** The workload's entries, made inside Postgres. Entry n of $3 is at that share of the way from $4 to $5. */
const INGEST_GENERATED = `
  select accepted from private.ingest_logs(array(
    select row(
      n, gen_random_uuid(), $4::timestamptz + ($5::timestamptz - $4::timestamptz) * (n::float8 / $3),
      ($6::uuid[])[account + 1], ($7::text[])[random(1, cardinality($7::text[]))],
      case when failed then 'FAILED' else 'SUCCESS' end,
      round(800 * exp(random_normal(0, 0.7))), case when failed then random(0, 2) end,
      case when account % 4 = 0 then '2FA' else 'NORMAL' end, false,
      'proxy-' || random(0, ${PROXIES - 1}) || '.example.net:8080',
      case when failed then ($9::text[])[error] end, null,
      case when failed then ($10::text[])[error] || random(0, 999999) end,
      'shop-' || 100000 + account, ($8::text[])[random(1, cardinality($8::text[]))], null,
      jsonb_build_object('page', random(1, 20), 'sort', 'newest'),
      case when not failed then jsonb_build_object('reviews', random(0, 49), 'cached', false) end,
      null, null, null, null, null, null, null, null
    )::private.log_entry
    from (
      select n, random(0, cardinality($6::uuid[]) - 1) as account, random() < ${FAILURE_RATE} as failed,
        random(1, ${ERRORS.length}) as error
      from generate_series($1::integer, $2::integer) n
    ) drawn
  ))`

export interface History {
  accountIds: string[]
  rows: number
  from: Date
  to: Date
  progress?(line: string): void
}

/** Fills a range evenly through the real ingest SQL, skipping HTTP so that millions of rows take minutes. */
export async function loadHistory(
  dbUrl: string,
  { accountIds, rows, from, to, progress }: History,
): Promise<void> {
  const choices = [
    accountIds,
    OPERATIONS,
    USER_AGENTS,
    ERRORS.map(([type]) => type),
    ERRORS.map(([, text]) => text),
  ]
  let next = 0
  const loadBatches = async (db: pg.Client): Promise<void> => {
    while (next < rows) {
      const first = next
      next = Math.min(first + BATCH, rows)
      if (first > 0 && first % 500_000 === 0) progress?.(`loaded ${first.toLocaleString('en-US')} rows`)
      await db.query(INGEST_GENERATED, [first, next - 1, rows, from, to, ...choices])
    }
  }
  await Promise.all([withDatabase(dbUrl, loadBatches), withDatabase(dbUrl, loadBatches)])
  await withDatabase(dbUrl, (db) =>
    db.query(
      'vacuum analyze public.operation_logs, private.folded_rollups, private.unfolded_logs, public.session_profiles',
    ),
  )
}
