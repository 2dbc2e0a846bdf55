create function private.expire_shipped_month(month date) returns boolean
language plpgsql set search_path = '' as $$
#variable_conflict use_variable
begin
  if private.retention_end(month, 'archive_retention_days') > now() or private.setting('archive_paused')::boolean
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

revoke all on function private.expire_shipped_month from public;
grant execute on function private.expire_shipped_month to service_role;
