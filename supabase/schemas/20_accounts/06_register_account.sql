create function public.register_account(
  organization_id uuid, platform text, external_id text, user_id uuid default auth.uid()
) returns public.account_sessions
language plpgsql set search_path = '' as $$
declare
  account public.account_sessions;
begin
  if not exists (select from public.organizations o where o.id = organization_id) then
    perform private.fail(404, 'ORGANIZATION_NOT_FOUND', format('organizationId: there is no organization %s.', organization_id));
  end if;
  if not exists (select from public.platforms p where p.id = platform) then
    perform private.fail(400, 'UNKNOWN_PLATFORM', private.unknown_platform(platform) || format(
      E'\nThese are known: %s.', (select string_agg(p.id, ', ' order by p.id) from public.platforms p)
    ));
  end if;

  insert into public.platform_accounts (organization_id, user_id, platform, external_id)
  values (organization_id, user_id, platform, external_id)
  on conflict on constraint platform_accounts_one_per_external_id do nothing;

  select * into account from public.account_sessions a
  where (a.organization_id, a.platform, a.external_id)
    = (register_account.organization_id, register_account.platform, register_account.external_id);
  return account;
end
$$;
comment on function public.register_account is 'Adds an account, or returns the one that is already there.';

revoke all on function public.register_account from public, anon;
grant execute on function public.register_account to authenticated, service_role;
