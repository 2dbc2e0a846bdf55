import type pg from 'pg'

/** Profiles and login state worked out afresh from the rows, against what ingest kept. */
const PROFILES = `
  with attempts as (
    select l.*, row_number() over (partition by l.account_id order by l.created_at desc, l.id desc) as age
    from public.operation_logs l
    join public.operation_types t on t.id = l.operation_type and t.is_login_attempt
  ),
  expected as (
    select
      account_id,
      count(*) filter (where status = 'SUCCESS') as successes,
      count(*) filter (where status = 'FAILED') as failures,
      coalesce(min(age) filter (where status = 'SUCCESS') - 1, count(*)) as run,
      array_agg(id order by age) filter (where age <= 10) as recent,
      coalesce((array_agg(auth_type_detected order by age) filter (where auth_type_detected is not null))[1], 'NORMAL') as auth,
      bool_or(age = 1 and status = 'SUCCESS') as logged_in,
      max(created_at) filter (where status = 'SUCCESS') as last_login
    from attempts
    where account_id in (select id from public.platform_accounts)
    group by account_id
  ),
  kept as (
    select
      p.account_id, p.success_login_count, p.failed_login_count, p.consecutive_failures,
      array(select r.id from unnest(p.recent_logins) r), p.auth_type, a.is_logged_in, a.last_login_at
    from public.session_profiles p
    join public.platform_accounts a on a.id = p.account_id
  )`

/** The same for every rollup at every grain. */
const ROLLUPS = `
  with expected as (
    select
      d.dimension, grain, case when grain = '0' then '-infinity' else date_bin(grain, l.created_at, '2000-01-01Z') end,
      l.platform, d.operation_type, d.value,
      count(*), count(*) filter (where l.status = 'FAILED'), sum(l.retry_count),
      count(l.execution_time_ms), coalesce(sum(l.execution_time_ms), 0),
      case when d.dimension = 'error' then 0 else private.sketch_of(array_agg(l.execution_time_ms)) end,
      count(*) filter (where l.status = 'SUCCESS' and l.item_count >= 0),
      count(*) filter (where l.status = 'SUCCESS' and l.item_count = 0),
      sum(case when l.status = 'SUCCESS' then coalesce(l.item_count, 0) else 0 end),
      count(*) filter (where l.status = 'FAILED' and l.will_retry)
    from public.operation_logs l
    cross join lateral (values
      ('operation'::private.rollup_dimension, l.operation_type, '', '{10 min, 1 hour, 6 hours, 1 day, 5 days, 0}'::interval[]),
      ('proxy', '', coalesce(l.proxy_used, ''), '{1 hour, 1 day}'),
      ('error', l.operation_type, coalesce(l.error_type, 'UNKNOWN'), case when l.status = 'FAILED' then '{1 hour, 1 day, 0}'::interval[] end)
    ) d (dimension, operation_type, value, grains)
    cross join unnest(d.grains) grain
    group by 1, 2, 3, 4, 5, 6
    union all
    select
      'field', grain, date_bin(grain, l.created_at, '2000-01-01Z'), l.platform, l.operation_type, field,
      count(distinct l.id), 0, 0, 0, 0, 0, 0, 0, 0, 0
    from public.operation_logs l, unnest(l.empty_fields) field, unnest('{1 hour, 1 day}'::interval[]) grain
    where l.status = 'SUCCESS'
    group by 2, 3, 4, 5, 6
  ),
  kept as (select * from private.log_rollups)`

const DIFFERENCES = `
  select count(*)::integer as differences
  from ((table expected except table kept) union all (table kept except table expected)) d`

export interface Recount {
  /** How many profiles, and how many rollups, differ from a recount. */
  profiles: number
  rollups: number
}

/** Checks all derived state against the rows. It holds only while no partition has been archived. */
export async function recount(db: pg.ClientBase | pg.Pool): Promise<Recount> {
  const differences = async (query: string): Promise<number> =>
    (await db.query(query + DIFFERENCES)).rows[0].differences
  return { profiles: await differences(PROFILES), rollups: await differences(ROLLUPS) }
}
