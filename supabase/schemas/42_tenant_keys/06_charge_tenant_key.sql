-- Definer: no API role may write usage directly.
create function private.charge_tenant_key(key_id uuid, items integer) returns bigint
language plpgsql security definer set search_path = '' as $$
#variable_conflict use_column
declare
  batch integer := items;
  quota bigint := (
    select k.monthly_quota from private.tenant_keys k where k.id = charge_tenant_key.key_id and k.revoked_at is null
  );
  used bigint;
begin
  if quota is null then
    perform private.fail(401, 'UNAUTHORIZED', 'This key has been revoked.');
  end if;

  -- The row stays locked until commit, so batches side by side cannot pass the quota together.
  insert into public.tenant_key_usage as u (key_id, month, items)
  values (charge_tenant_key.key_id, private.quota_month(), batch)
  on conflict on constraint tenant_key_usage_pkey do update set items = u.items + excluded.items
  returning u.items into used;

  if batch > 0 and used > quota then
    raise exception using errcode = 'PT429', hint = 'QUOTA_EXCEEDED', detail = private.seconds_to_next_quota(),
      message = format(
        'This batch has %s new items, and the key''s monthly quota of %s has room for %s. None was stored.',
        batch, quota, greatest(0, quota - used + batch)
      );
  end if;
  return used;
end
$$;
comment on function private.charge_tenant_key is 'Counts stored items, last in their batch''s transaction. Past the quota it fails, which undoes the batch.';

revoke all on function private.charge_tenant_key from public;
grant execute on function private.charge_tenant_key to service_role;
