create function private.expire_proxy_rollups(max_rows integer) returns integer
language plpgsql set search_path = '' set timezone = 'UTC' as $$
declare
  value_limit constant integer := private.setting('rollup_values_per_period');
  forgotten_before constant timestamptz := now() - make_interval(days => private.setting('archive_retention_days')::integer + 1);
  day record;
  expired private.folded_rollups[];
  expired_rows integer := 0;
begin
  for day in
    select r.owner, r.starts_at, array_agg(r.value) filter (where r.total < 100 or r.starts_at < forgotten_before) as proxies
    from (
      select r.owner, r.starts_at, r.value, sum(r.total) as total
      from private.folded_rollups r
      where r.dimension = 'proxy' and r.grain = '1 day' and r.starts_at < now() - interval '41 days' and r.value not in ('', '(other)')
      group by 1, 2, 3
    ) r
    group by 1, 2
    having r.starts_at < forgotten_before or count(*) >= value_limit and min(r.total) < 100
  loop
    -- An hour may name proxies that its day had no place for.
    with deleted as (
      delete from private.folded_rollups r
      where (r.owner, r.dimension) = (day.owner, 'proxy') and r.grain in ('1 hour', '1 day')
        and r.starts_at >= day.starts_at and r.starts_at < day.starts_at + interval '1 day' and r.value not in ('', '(other)')
        and (r.value = any (day.proxies) or not exists (
          select from private.folded_rollups d
          where (d.owner, d.dimension, d.grain, d.starts_at, d.platform, d.operation_type, d.value)
            = (r.owner, r.dimension, '1 day', day.starts_at, r.platform, '', r.value)
        ))
      returning r
    )
    select array_agg(jsonb_populate_record(d.r, '{"value": "(other)"}')) into expired from deleted d;
    perform private.add_to_rollups(expired);
    expired_rows := expired_rows + cardinality(expired);
    exit when expired_rows >= max_rows;
  end loop;
  return expired_rows;
end
$$;
comment on function private.expire_proxy_rollups is 'Merges into (other) the little-used proxies of a crowded day after 41 days, and all once the archive has let the day go.';

-- Definer: no API role may write to the rollups.
create function private.prune_rollups(max_rows integer) returns integer
language plpgsql security definer set search_path = '' as $$
declare
  gone uuid[];
  pruned integer;
begin
  perform private.lock_folding(wait => true);
  gone := array(
    select distinct d.organization_id from private.organization_days d
    where not exists (select from public.organizations o where o.id = d.organization_id)
  );
  -- Reports stop using a deleted organization's rollups before the first of them goes.
  update private.organization_days d set finest_grain = null, has_lost_rows = true where d.organization_id = any (gone);
  delete from private.unfolded_logs u where u.owner = any (gone);

  delete from private.folded_rollups
  where ctid = any (array(
    select r.ctid from private.folded_rollups r
    where r.owner = any (gone) or r.dimension = 'operation' and r.grain = '10 minutes' and r.starts_at < now() - interval '41 days'
    limit max_rows
  ));
  get diagnostics pruned = row_count;
  if pruned >= max_rows then
    return pruned;
  end if;

  delete from private.organization_days d where d.organization_id = any (gone);
  return pruned + private.expire_proxy_rollups(max_rows - pruned);
end
$$;
comment on function private.prune_rollups is 'Deletes about this many rollups that no report needs any more, and says how many: old ten minutes, old proxies and deleted organizations''.';

revoke all on function private.expire_proxy_rollups, private.prune_rollups from public;
grant execute on function private.prune_rollups to service_role;
