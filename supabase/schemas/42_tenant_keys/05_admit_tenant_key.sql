-- Definer: only it may read hashes and count requests. A refusal is returned, not raised, so that it is counted too.
create function private.admit_tenant_key(key_hash bytea)
returns table (key_id uuid, organization_id uuid, refusal text, retry_after_seconds integer)
language plpgsql security definer set search_path = '' as $$
declare
  key private.tenant_keys;
  arrival timestamptz;
  per_second double precision;
  spent double precision;
begin
  select * into key from private.tenant_keys k
  where k.key_hash = admit_tenant_key.key_hash and k.revoked_at is null
  for no key update;
  if not found then
    return;
  end if;

  arrival := clock_timestamp();
  per_second := key.requests_per_minute / 60.0;
  -- The limit may have been lowered since the last request.
  spent := least(key.spent_requests, key.requests_per_minute);
  spent := greatest(0, spent - per_second * extract(epoch from arrival - key.last_used_at));

  if key.monthly_quota <= (select s.items_this_month from public.tenant_key_status s where s.id = key.id) then
    refusal := 'QUOTA_EXCEEDED';
    retry_after_seconds := private.seconds_to_next_quota();
  elsif spent + 1 > key.requests_per_minute then
    refusal := 'RATE_LIMITED';
    retry_after_seconds := ceil((spent + 1 - key.requests_per_minute) / per_second);
  else
    spent := spent + 1;
  end if;

  update private.tenant_keys k set spent_requests = spent, last_used_at = arrival where k.id = key.id;
  insert into public.tenant_key_usage as u (key_id, month, requests, throttled)
  values (key.id, private.quota_month(), 1, (refusal is not null)::integer)
  on conflict on constraint tenant_key_usage_pkey do update
  set requests = u.requests + 1, throttled = u.throttled + excluded.throttled;

  -- A request count lost in a crash is not worth a wait for the disk. The batch has a transaction of its own.
  perform set_config('synchronous_commit', 'off', true);
  key_id := key.id;
  organization_id := key.organization_id;
  return next;
end
$$;
comment on function private.admit_tenant_key is 'Counts a request against its key''s limits. No row for a key that is unknown or revoked.';

revoke all on function private.admit_tenant_key from public;
grant execute on function private.admit_tenant_key to service_role;
