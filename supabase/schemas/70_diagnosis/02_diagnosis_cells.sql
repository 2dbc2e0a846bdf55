-- The answer is bounded whatever the traffic: large ranges are sampled, and a value that failed too
-- seldom to be blamed is not listed, which leaves at most about 400 values for each dimension.
create function private.diagnosis_cells(
  range_from timestamptz default null,
  range_to timestamptz default null,
  organization_id uuid default null,
  platform text default null,
  account_id uuid default null,
  sample_size integer default 20000,
  tags jsonb default null
) returns json
language plpgsql stable
set search_path = '' set plan_cache_mode = force_custom_plan set jit = off set work_mem = '64MB' set timezone = 'UTC' as $$
#variable_conflict use_variable
declare
  organizations uuid[] := private.visible_organizations(organization_id);
begin
  select r.range_from, r.range_to into range_from, range_to
  from private.diagnosis_range(range_from, range_to, organizations is null and account_id is null) r;

  return (
    with scope as not materialized (
      select l.* from public.operation_logs l
      where l.created_at >= range_from and l.created_at < range_to
        and (platform is null or l.platform = platform)
        and (account_id is null or l.account_id = account_id)
        and (tags is null or l.tags @> tags)
        and (organizations is null or l.organization_id = any (organizations)
          and l.created_hour >= date_trunc('hour', range_from) and l.created_hour < range_to)
    ),
    totals as materialized (
      -- Failures are scarce, so they and the successes each get a sample of their own.
      select t.*,
        least(1, sample_size::float8 / greatest(t.failed, 1)) as failure_share,
        least(1, sample_size::float8 / greatest(t.total - t.failed, 1)) as success_share,
        greatest(4, least(t.failed, sample_size) / 400) as min_failures
      from (select count(*) as total, count(*) filter (where s.status = 'FAILED') as failed from scope s) t
    ),
    sample as materialized (
      -- Chosen by a hash of the id, so that the same rows give the same answer. '' stands for no proxy.
      select
        s.created_at, s.status = 'FAILED' as failed, coalesce(s.proxy_used, '') as proxy, s.account_id::text as account,
        s.operation_type as operation, s.platform, s.auth_type_detected::text as auth, s.user_agent as agent
      from scope s
      where uuid_hash(s.id) & 1048575 < case s.status
        when 'FAILED' then (select t.failure_share * 1048576 from totals t)
        else (select t.success_share * 1048576 from totals t)
      end
    ),
    slices as materialized (
      -- Up to 48 slices of time with about as many operations each.
      select array(
        select distinct start from unnest((
          select percentile_disc(array(select n / 48.0::float8 from generate_series(0, 47) n))
            within group (order by s.created_at)
          from sample s
        )) start
        order by start
      ) as starts
    ),
    listed as materialized (
      select v.dimension, v.value, row_number() over (partition by v.dimension order by v.value collate "C") - 1 as index
      from sample s, lateral (values
        ('proxyUsed', s.proxy), ('accountId', s.account), ('operationType', s.operation),
        ('platform', s.platform), ('authTypeDetected', s.auth), ('userAgent', s.agent)
      ) v (dimension, value)
      where s.failed and v.value is not null
      group by v.dimension, v.value
      having count(*) >= (select t.min_failures from totals t)
    ),
    indexes as materialized (
      -- Looking values up in one object each costs the same whatever the planner guesses of their number.
      select coalesce(jsonb_object_agg(d.dimension, d.lookup), '{}') as lookups
      from (select l.dimension, jsonb_object_agg(l.value, l.index) as lookup from listed l group by l.dimension) d
    ),
    cells as (
      select
        width_bucket(s.created_at, (select starts from slices)) - 1 as slice,
        array[
          ((select lookups -> 'proxyUsed' from indexes) -> s.proxy)::integer,
          ((select lookups -> 'accountId' from indexes) -> s.account)::integer,
          ((select lookups -> 'operationType' from indexes) -> s.operation)::integer,
          ((select lookups -> 'platform' from indexes) -> s.platform)::integer,
          ((select lookups -> 'authTypeDetected' from indexes) -> s.auth)::integer,
          ((select lookups -> 'userAgent' from indexes) -> s.agent)::integer
        ] as value_indexes,
        count(*)::integer as total, count(*) filter (where s.failed)::integer as failed
      from sample s
      group by 1, 2
    )
    select json_build_object(
      'from', range_from, 'to', range_to, 'total', t.total, 'failed', t.failed,
      'failureShare', t.failure_share, 'successShare', t.success_share, 'minFailures', t.min_failures,
      'sliceStarts', (select starts from slices),
      'values', (
        select coalesce(json_object_agg(d.dimension, d.list), '{}')
        from (select l.dimension, json_agg(nullif(l.value, '') order by l.index) as list from listed l group by 1) d
      ),
      'cells', (
        select coalesce(json_agg(array[c.slice, c.total, c.failed] || array_replace(c.value_indexes, null, -1)), '[]')
        from cells c
      )
    )
    from totals t
  );
end
$$;
comment on function private.diagnosis_cells is 'A range of logs counted by slice of time and by every dimension that can be blamed.';

revoke all on function private.diagnosis_cells from public;
grant execute on function private.diagnosis_cells to authenticated, service_role;
