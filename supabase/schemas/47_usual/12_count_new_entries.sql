create function private.count_new_entries(at timestamptz) returns boolean
language plpgsql set search_path = '' set plan_cache_mode = force_custom_plan set work_mem = '32MB' set jit = off as $$
declare
  horizon timestamptz := at + interval '5 minutes';
  batches bigint[];
  is_all boolean;
  keys record;
begin
  -- The size of a value that is stored out of line is known without reading it.
  select array_agg(q.id) filter (where q.before < 20000), count(*) < 5000 and coalesce(max(q.before), 0) < 20000
  into batches, is_all
  from (
    select o.id, (sum(pg_column_size(o.ids)) over (order by o.id) - pg_column_size(o.ids)) / 16 as before
    from private.usual_queue o where o.not_before <= at order by o.id limit 5000
  ) q;
  if batches is null then
    return true;
  end if;

  with taken as (delete from private.usual_queue q where q.id = any (batches) returning q.times, q.ids),
  entries as (select k.* from taken t, unnest(t.times, t.ids) k (created_at, id)),
  put_back as (
    insert into private.usual_queue (not_before, times, ids)
    select min(e.created_at) - (horizon - at), array_agg(e.created_at), array_agg(e.id)
    from entries e where e.created_at > horizon
    group by date_bin('10 minutes', e.created_at, '2000-01-01Z')
  )
  select array_agg(e.created_at) as times, array_agg(e.id) as ids, min(e.created_at) as oldest, max(e.created_at) as newest
  into keys from entries e where e.created_at <= horizon;

  with entries as materialized (
    select l.*, date_bin('1 minute', l.ended_at, '2000-01-01Z') as minute
    from unnest(keys.times, keys.ids) k (created_at, id), lateral (
      select l.account_id, l.operation_type, l.created_at, l.status = 'SUCCESS' as is_success, l.will_retry, l.execution_time_ms,
        case when l.status = 'SUCCESS' then ln(1.0::float8 + l.execution_time_ms) end as log_ms,
        case when l.status = 'SUCCESS' then l.item_count end as items,
        case when l.status = 'SUCCESS' and l.item_count is distinct from 0 and l.empty_fields is not null
          then (select jsonb_object_agg(f, 1) from unnest(l.empty_fields) f)
        end as empty_fields,
        -- A span is dated by its start. One that hung must not hide behind the successes that overtook it.
        case when l.status = 'FAILED' and l.execution_time_ms > 60000
          then greatest(l.created_at, least(l.created_at + l.execution_time_ms * interval '1 millisecond', at))
          else l.created_at
        end as ended_at
      from public.operation_logs l
      where l.created_at = k.created_at and l.id = k.id and l.created_at between keys.oldest and keys.newest
      limit 1
    ) l
  ),
  minutes as materialized (
    select
      e.account_id, e.operation_type, min(e.ended_at) as first_at, max(e.ended_at) as last_at,
      count(*) filter (where e.is_success) as succeeded,
      count(*) filter (where not e.is_success and not e.will_retry) as failed,
      count(*) filter (where not e.is_success and e.will_retry) as retried,
      count(e.log_ms) as timed, coalesce(sum(e.log_ms), 0) as log_ms, coalesce(sum(e.log_ms ^ 2), 0) as log_ms_squares,
      max(e.execution_time_ms) as slowest_ms,
      count(e.items) as counted, count(*) filter (where e.items = 0) as empty, coalesce(sum(e.items), 0) as items,
      coalesce(sum(ln(5.0::float8 + e.items)), 0) as log_items, coalesce(sum(ln(5.0::float8 + e.items) ^ 2), 0) as log_items_squares,
      case when count(e.empty_fields) > 1 then private.add_counts(array_agg(e.empty_fields))
        else (array_agg(e.empty_fields) filter (where e.empty_fields is not null))[1]
      end as empty_fields,
      max(e.created_at) filter (where e.is_success) as last_success_at,
      max(e.ended_at) filter (where not e.is_success and not e.will_retry) as last_failure_at
    from entries e
    -- Logs outlive their account.
    where e.account_id in (select a.id from public.platform_accounts a)
    group by e.account_id, e.operation_type, e.minute
  ),
  counted as (
    insert into private.activity (
      account_id, operation_type, first_at, last_at, busy, succeeded, failed, retried, timed, log_ms, log_ms_squares,
      slowest_ms, counted, empty, items, log_items, log_items_squares, empty_fields
    )
    select
      m.account_id, m.operation_type, m.first_at, m.last_at, tstzmultirange(tstzrange(m.first_at, m.last_at + interval '3 minutes')),
      m.succeeded, m.failed, m.retried, m.timed, m.log_ms, m.log_ms_squares,
      m.slowest_ms, m.counted, m.empty, m.items, m.log_items, m.log_items_squares, m.empty_fields
    from minutes m
  )
  insert into private.operation_states as s (
    account_id, operation_type, first_at, last_at, last_success_at, last_failure_at, changed_from, is_suspect
  )
  select
    m.account_id, m.operation_type, min(m.first_at), max(m.last_at), max(m.last_success_at), max(m.last_failure_at), min(m.first_at),
    coalesce(bool_or(
      m.failed > 0 or m.succeeded = 0 or m.empty > 0 or m.empty_fields is not null
      or m.log_ms > m.timed * ln(1 + 1.8 * u.duration_ms) or m.log_items < m.counted * ln(5 + 0.5 * u.items)
    ), false)
  from minutes m left join private.usuals u on u.account_id = m.account_id and u.operation_type = m.operation_type
  group by m.account_id, m.operation_type
  on conflict (account_id, operation_type) do update set
    first_at = least(s.first_at, excluded.first_at),
    last_at = greatest(s.last_at, excluded.last_at),
    last_success_at = greatest(s.last_success_at, excluded.last_success_at),
    last_failure_at = greatest(s.last_failure_at, excluded.last_failure_at),
    changed_from = least(s.changed_from, excluded.changed_from),
    is_suspect = s.is_suspect or excluded.is_suspect;
  return is_all;
end
$$;
comment on function private.count_new_entries is 'Moves about 20,000 entries from the queue into the activity. True if no more were waiting.';

revoke all on function private.count_new_entries from public;
grant execute on function private.count_new_entries to service_role;
