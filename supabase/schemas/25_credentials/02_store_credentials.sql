create function private.require_account_admin(account_id uuid) returns void
language plpgsql stable set search_path = '' as $$
declare
  owning uuid := (select a.organization_id from public.platform_accounts a where a.id = account_id);
begin
  if owning is null or not (private.is_operator() or private.is_staff() or owning = any (private.my_organizations())) then
    perform private.fail(404, 'NOT_FOUND', format('There is no account %s, or it is not yours.', account_id));
  end if;
  perform private.require_role(owning, 'admin');
end
$$;
comment on function private.require_account_admin is 'Fails unless the caller is an admin or owner of the account''s organization.';

-- Definers: admins and owners may replace and delete tokens that they may not read.
create function private.store_credentials(account_id uuid, key_id text, sealed text, expires_at timestamptz default null)
returns timestamptz
language plpgsql security definer set search_path = '' as $$
begin
  perform private.require_account_admin(account_id);
  insert into private.account_credentials (account_id, key_id, sealed, expires_at)
  values (account_id, key_id, sealed, expires_at)
  on conflict on constraint account_credentials_pkey do update
  set key_id = excluded.key_id, sealed = excluded.sealed, expires_at = excluded.expires_at, updated_at = now();
  return now();
end
$$;
comment on function private.store_credentials is 'Replaces an account''s encrypted tokens, and returns the time.';

create function private.delete_credentials(account_id uuid) returns boolean
language plpgsql security definer set search_path = '' as $$
begin
  perform private.require_account_admin(account_id);
  delete from private.account_credentials c where c.account_id = delete_credentials.account_id;
  return found;
end
$$;
comment on function private.delete_credentials is 'Deletes an account''s tokens. False when it had none.';

revoke all on function private.require_account_admin, private.store_credentials, private.delete_credentials from public;
grant execute on function private.store_credentials, private.delete_credentials to authenticated, service_role;
