create function private.set_pause(account_id uuid, until timestamptz) returns public.account_sessions
language plpgsql set search_path = '' as $$
declare
  owning uuid := (select a.organization_id from public.platform_accounts a where a.id = account_id);
begin
  if owning is null or not (private.is_operator() or private.is_staff() or owning = any (private.my_organizations())) then
    perform private.fail(404, 'NOT_FOUND', format('There is no account %s, or it is not yours.', account_id));
  end if;
  perform private.require_role(owning, 'admin');
  update public.platform_accounts a set paused_until = until where a.id = account_id;
  return (select s from public.account_sessions s where s.id = account_id);
end
$$;
comment on function private.set_pause is 'Sets until when an account opens no alert, for an admin of its organization.';

-- Definers: people may not change an account directly.
create function private.pause_account(account_id uuid, until timestamptz default null) returns public.account_sessions
language sql security definer set search_path = '' as $$
  select private.set_pause(account_id, private.until_or_for_good(until))
$$;

create function private.resume_account(account_id uuid) returns public.account_sessions
language sql security definer set search_path = '' as $$
  select private.set_pause(account_id, null)
$$;

revoke all on function private.set_pause, private.pause_account, private.resume_account from public;
grant execute on function private.pause_account, private.resume_account to authenticated, service_role;
