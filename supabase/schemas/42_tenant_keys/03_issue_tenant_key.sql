create function private.key_limit(wanted bigint, setting text, field text) returns bigint
language plpgsql stable set search_path = '' as $$
declare
  most bigint := private.setting(setting)::bigint;
begin
  if wanted > most and not private.is_operator() then
    perform private.fail(403, 'LIMIT_TOO_HIGH', format('%s: only the project''s operator can set more than %s.', field, most));
  end if;
  return coalesce(wanted, most);
end
$$;
comment on function private.key_limit is 'A key''s limit: the setting by default, and no more than that unless an operator asks.';

-- Definer: no API role may write a key, or read its hash.
create function private.issue_tenant_key(
  organization_id uuid, name text, prefix text, key_hash bytea,
  requests_per_minute integer default null, monthly_quota bigint default null
) returns public.tenant_key_status
language plpgsql security definer set search_path = '' as $$
#variable_conflict use_variable
declare
  most_keys integer := private.setting('keys_per_organization')::integer;
  key_id uuid;
begin
  perform private.lock_organization(organization_id, 'owner');
  if (select count(*) from private.tenant_keys k where k.organization_id = organization_id and k.revoked_at is null) >= most_keys then
    perform private.fail(409, 'TOO_MANY_KEYS', format('An organization can have %s keys at once. Revoke one first.', most_keys));
  end if;

  insert into private.tenant_keys as k (organization_id, name, prefix, key_hash, requests_per_minute, monthly_quota, created_by)
  values (
    organization_id, name, prefix, key_hash,
    private.key_limit(requests_per_minute, 'key_requests_per_minute', 'requestsPerMinute'),
    private.key_limit(monthly_quota, 'key_monthly_quota', 'monthlyQuota'),
    auth.uid()
  )
  returning k.id into key_id;
  return (select s from public.tenant_key_status s where s.id = key_id);
end
$$;
comment on function private.issue_tenant_key is 'Records a new key, for an owner.';

revoke all on function private.key_limit, private.issue_tenant_key from public;
grant execute on function private.issue_tenant_key to authenticated, service_role;
