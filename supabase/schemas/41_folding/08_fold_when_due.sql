create function private.is_fold_due() returns boolean
language plpgsql stable set search_path = '' as $$
begin
  -- Writing the rollups costs about as much as counting 12,000 entries, however few are folded.
  return (
    select sum(u.work) >= 25000 or count(*) >= 500 or min(u.queued_at) < clock_timestamp() - interval '10 seconds'
    from private.unfolded_logs u
    where u.owner = private.whole_fleet()
  ) is true;
end
$$;
comment on function private.is_fold_due is 'Whether the queue is long or old enough to be folded.';

-- Definer: no API role may write to the rollups.
create function private.fold_when_due() returns void
language plpgsql security definer set search_path = '' as $$
begin
  if private.is_fold_due() and private.lock_folding(wait => false) then
    perform private.fold_rollups(organization_work => 3000);
  end if;
end
$$;
comment on function private.fold_when_due is 'Ingest calls this, which keeps the queue short with or without maintenance. It waits for no other fold.';

revoke all on function private.is_fold_due, private.fold_when_due from public;
grant execute on function private.fold_when_due to service_role;
