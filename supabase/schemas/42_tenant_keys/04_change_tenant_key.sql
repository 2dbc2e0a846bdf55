create function private.require_key_owner(key_id uuid) returns void
language plpgsql set search_path = '' as $$
declare
  owning uuid := (select k.organization_id from private.tenant_keys k where k.id = key_id);
begin
  if owning is null or not (private.is_operator() or private.is_staff() or owning = any (private.my_organizations())) then
    perform private.fail(404, 'NOT_FOUND', format('There is no key %s, or it is not yours.', key_id));
  end if;
  perform private.lock_organization(owning, 'owner');
end
$$;
comment on function private.require_key_owner is 'Fails unless the caller is an owner of the key''s organization.';

-- Definers: no API role may write a key directly.
create function private.limit_tenant_key(key_id uuid, requests_per_minute integer default null, monthly_quota bigint default null)
returns public.tenant_key_status
language plpgsql security definer set search_path = '' as $$
#variable_conflict use_variable
begin
  perform private.require_key_owner(key_id);
  if requests_per_minute is not null then
    update private.tenant_keys k
    set requests_per_minute = private.key_limit(requests_per_minute, 'key_requests_per_minute', 'requestsPerMinute')
    where k.id = key_id;
  end if;
  if monthly_quota is not null then
    update private.tenant_keys k
    set monthly_quota = private.key_limit(monthly_quota, 'key_monthly_quota', 'monthlyQuota')
    where k.id = key_id;
  end if;
  return (select s from public.tenant_key_status s where s.id = key_id);
end
$$;
comment on function private.limit_tenant_key is 'Changes the limits that are given, for an owner.';

create function private.revoke_tenant_key(key_id uuid) returns public.tenant_key_status
language plpgsql security definer set search_path = '' as $$
begin
  perform private.require_key_owner(key_id);
  update private.tenant_keys k set revoked_at = now() where k.id = key_id and k.revoked_at is null;
  return (select s from public.tenant_key_status s where s.id = key_id);
end
$$;
comment on function private.revoke_tenant_key is 'Ends a key for good, for an owner. Its usage stays. Safe to repeat.';

revoke all on function private.require_key_owner, private.limit_tenant_key, private.revoke_tenant_key from public;
grant execute on function private.limit_tenant_key, private.revoke_tenant_key to authenticated, service_role;
