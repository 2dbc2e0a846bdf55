create function private.fold_organization(organization uuid) returns void
language plpgsql set search_path = '' set plan_cache_mode = force_generic_plan as $$
declare
  additions private.folded_rollups[];
begin
  with taken as (delete from private.unfolded_logs u where u.owner = organization returning u.entries),
  days as (
    select date_bin('1 day', (s).created_at, '2000-01-01Z') as starts_at, array_agg(s) as entries
    from (select unnest(t.entries) from taken t) entry (s)
    group by 1
  )
  select array_agg(r) into additions
  from days
  join private.organization_days d on (d.organization_id, d.starts_at) = (organization, days.starts_at)
  cross join private.rollups_of(organization, days.entries, private.rollup_levels(d.finest_grain, '1 day')) r;

  if additions is not null then
    perform private.add_to_rollups(additions);
  end if;
end
$$;
comment on function private.fold_organization is 'Folds what waits for an organization''s own rollups. The caller holds the folding lock.';

revoke all on function private.fold_organization from public;
