-- Realtime makes its table when a first client connects, which can be long after the migrations.
-- Definer: maintenance calls this, and only the migrations' role may put a policy there.
create function private.add_realtime_policy() returns void
language plpgsql security definer set search_path = '' as $$
begin
  if to_regclass('realtime.messages') is null or to_regprocedure('realtime.topic()') is null or exists (
    select from pg_catalog.pg_policy p
    where p.polrelid = to_regclass('realtime.messages') and p.polname = 'Members and staff receive an organization''s events'
  ) then
    return;
  end if;

  create policy "Members and staff receive an organization's events" on realtime.messages
  for select to authenticated
  using (
    extension = 'broadcast' and topic = (select realtime.topic()) and (
      (select realtime.topic()) in (select 'organization:' || mine from unnest(private.my_organizations()) mine)
      or (select realtime.topic() ~ '^(fleet$|organization:)' and private.is_staff())
    )
  );
exception when duplicate_object or insufficient_privilege or lock_not_available then
  -- Alerts must not wait for this. The next call tries again, and doctor says that it is missing.
  raise warning 'Could not add the Realtime policy: %', sqlerrm;
end
$$;
comment on function private.add_realtime_policy is 'Lets people join their topics, once Realtime has made its table. Safe to repeat.';

revoke all on function private.add_realtime_policy from public;
grant execute on function private.add_realtime_policy to service_role;

select private.add_realtime_policy();
