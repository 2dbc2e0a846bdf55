create function private.last_success_at(account_id uuid) returns timestamptz
language sql stable set search_path = '' as $$
  select greatest(a.last_success_at, (
    select l.created_at from public.list_logs(account_id => a.id, status => 'SUCCESS', page_size => 1) l
  ))
  from public.account_sessions a
  where a.id = last_success_at.account_id
$$;
comment on function private.last_success_at is 'An account''s newest success. Lists show it as of the last evaluation, but one account can afford a look at its log.';

revoke all on function private.last_success_at from public;
grant execute on function private.last_success_at to authenticated, service_role;
