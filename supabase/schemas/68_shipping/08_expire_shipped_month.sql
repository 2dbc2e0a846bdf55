create function private.is_past_archive_retention(month date) returns boolean
language sql stable set search_path = '' set timezone = 'UTC' as $$
  select month + interval '1 month' <= now() - make_interval(days => private.setting('archive_retention_days')::integer)
$$;
comment on function private.is_past_archive_retention is 'True once all of a month is older than archives are kept.';

create function private.expire_shipped_month(month date) returns boolean
language plpgsql set search_path = '' as $$
#variable_conflict use_variable
begin
  if not private.is_past_archive_retention(month)
    or exists (select from private.log_partitions p where p.month = month and p.state <> 'archived') then
    return false;
  end if;
  -- The gaps send reports over this month back to the rollups.
  insert into private.shipping_gaps (month, status)
  select p.month, p.status from private.log_partitions p where p.month = month
  on conflict do nothing;
  return true;
end
$$;
comment on function private.expire_shipped_month is 'ClickHouse keeps rows as long as the archive does. True means: drop this month there.';

revoke all on function private.is_past_archive_retention, private.expire_shipped_month from public;
grant execute on function private.is_past_archive_retention, private.expire_shipped_month to service_role;
