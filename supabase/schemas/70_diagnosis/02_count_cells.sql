-- A cell is the entries that share a slice of time and every value that can be blamed.
create function private.count_cells(
  starts timestamptz[],
  range_from timestamptz,
  range_to timestamptz,
  organizations uuid[],
  platform text,
  account_id uuid,
  tags jsonb,
  failure_share float8,
  success_share float8,
  history_share float8
) returns json
language plpgsql stable
set search_path = '' set plan_cache_mode = force_custom_plan set jit = off set work_mem = '64MB' set timezone = 'UTC' as $$
#variable_conflict use_variable
begin
  return (
    with grouped as (
      select
        width_bucket(l.created_at, starts) - 1 as slice,
        l.proxy_used, l.account_id, l.operation_type, l.platform, l.auth_type_detected, l.user_agent, l.resource_id, l.tags,
        count(*) as total,
        count(*) filter (where l.status = 'FAILED') as failed,
        count(l.execution_time_ms) filter (where l.status = 'SUCCESS') as timed,
        -- In whole thousandths, whose sum does not depend on the order of the rows.
        sum((1000 * ln(1 + l.execution_time_ms::float8))::integer) filter (where l.status = 'SUCCESS') as log_ms,
        count(l.item_count) filter (where l.status = 'SUCCESS') as counted,
        count(*) filter (where l.status = 'SUCCESS' and l.item_count = 0) as empty,
        sum((1000 * ln(1 + l.item_count::float8))::integer) filter (where l.status = 'SUCCESS') as log_items,
        sum(cardinality(l.empty_fields)) filter (where l.status = 'SUCCESS' and l.item_count is not null) as empty_fields
      from public.operation_logs l
      where l.created_at >= starts[1] and l.created_at < range_to
        and (platform is null or l.platform = platform)
        and (account_id is null or l.account_id = account_id)
        and (tags is null or l.tags @> tags)
        and (organizations is null or l.organization_id = any (organizations)
          and l.created_hour >= date_trunc('hour', starts[1]) and l.created_hour < range_to)
        -- Chosen by a hash of the id, so that the same rows give the same sample.
        and uuid_hash(l.id) & 1048575 < 1048576
          * case l.status when 'FAILED' then failure_share else success_share end
          * case when l.created_at < range_from then history_share else 1 end
      group by 1, 2, 3, 4, 5, 6, 7, 8, 9
    ),
    cells as materialized (
      select (row_number() over (order by g.slice))::integer - 1 as cell, g.* from grouped g
    ),
    proxies as materialized (
      select c.proxy_used, array_agg(c.cell) as cells, sum(c.total) as total from cells c group by 1
    ),
    blamable (dimension, level, value, cells, total) as (
      select 'proxyUsed', 1, p.proxy_used, p.cells, p.total from proxies p
      union all
      select 'proxyGroup', g.level::integer, g.value, array_agg(cell), sum(p.total::float8 / cardinality(p.cells))::numeric
      from proxies p, unnest(private.proxy_groups(p.proxy_used)) with ordinality g (value, level), unnest(p.cells) cell
      group by 2, 3
      union all
      select 'accountId', 1, c.account_id::text, array_agg(c.cell), sum(c.total) from cells c group by c.account_id
      union all
      select 'operationType', 1, c.operation_type, array_agg(c.cell), sum(c.total) from cells c group by 3
      union all
      select 'platform', 1, c.platform, array_agg(c.cell), sum(c.total) from cells c group by 3
      union all
      select 'authTypeDetected', 1, c.auth_type_detected::text, array_agg(c.cell), sum(c.total) from cells c
      group by c.auth_type_detected
      union all
      select 'userAgent', 1, c.user_agent, array_agg(c.cell), sum(c.total) from cells c group by 3
      union all
      select 'resourceId', 1, c.resource_id, array_agg(c.cell), sum(c.total) from cells c group by 3
      union all
      select 'tag.' || t.key, 1, t.value, array_agg(c.cell), sum(c.total)
      from cells c, jsonb_each_text(c.tags) t
      group by t.key, t.value
    )
    select json_build_object(
      'cells', json_build_object(
        'slice', coalesce(array_agg(c.slice), '{}'),
        'total', coalesce(array_agg(c.total), '{}'),
        'failed', coalesce(array_agg(c.failed), '{}'),
        'timed', coalesce(array_agg(c.timed), '{}'),
        'logMs', coalesce(array_agg(coalesce(c.log_ms, 0)::float8 / 1000), '{}'),
        'counted', coalesce(array_agg(c.counted), '{}'),
        'empty', coalesce(array_agg(c.empty), '{}'),
        'logItems', coalesce(array_agg(coalesce(c.log_items, 0)::float8 / 1000), '{}'),
        'emptyFields', coalesce(array_agg(coalesce(c.empty_fields, 0)), '{}')
      ),
      'values', (
        -- A value of fewer entries explains nothing. Having no proxy can be blamed, but no other absence.
        select coalesce(json_agg(json_build_object('dimension', b.dimension, 'level', b.level, 'value', b.value, 'cells', b.cells)), '[]')
        from blamable b
        where b.total > 3.5 and (b.value is not null or b.dimension = 'proxyUsed')
      )
    )
    from (select * from cells order by cell) c
  );
end
$$;
comment on function private.count_cells is 'A sample of the log counted by cell, and the cells of each value.';

revoke all on function private.count_cells from public;
grant execute on function private.count_cells to authenticated, service_role;
