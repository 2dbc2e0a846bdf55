-- Definer: only it may read hashes.
create function private.admit_tenant_keys(key_hashes bytea[], lock_timeout_ms integer)
returns table (key_id uuid, organization_id uuid, refusal text, retry_after_seconds integer, is_put_off boolean)
language plpgsql security definer set search_path = '' set plan_cache_mode = force_generic_plan set lock_timeout = 0 as $$
declare
  leaving uuid[];
begin
  perform set_config('lock_timeout', lock_timeout_ms::text, true);
  leaving := private.hold_organizations(
    array(select distinct k.organization_id from private.tenant_keys k where k.key_hash = any (key_hashes)), wait => false
  );
  return query
  with requests as materialized (
    -- In the order in which batches charge keys, so that neither deadlocks.
    select h.place, k.key_hash, coalesce(k.organization_id = any (leaving), false) as is_put_off
    from unnest(key_hashes) with ordinality h (key_hash, place)
    left join private.tenant_keys k on k.key_hash = h.key_hash
    order by k.id, h.place
  )
  select a.*, r.is_put_off
  from requests r
  left join lateral private.admit_tenant_key(case when not r.is_put_off then r.key_hash end) a on true
  order by r.place;
exception when lock_not_available then
  return query select null::uuid, null::uuid, null::text, null::integer, true from unnest(key_hashes);
end
$$;
comment on function private.admit_tenant_keys is 'Admits requests that share a commit: a row for each, with no key_id for an unknown key. One that would have to wait is put off, and is not counted.';

revoke all on function private.admit_tenant_keys from public;
grant execute on function private.admit_tenant_keys to service_role;
