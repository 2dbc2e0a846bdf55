-- Each service owns its tables.
do $$
declare
  managed record;
begin
  for managed in
    select schemaname, tablename from pg_tables where schemaname in ('auth', 'storage', 'realtime')
  loop
    execute format('alter table %I.%I owner to %I',
      managed.schemaname, managed.tablename, 'supabase_' || managed.schemaname || '_admin');
  end loop;
end
$$;

-- Hosted lets `postgres` put policies and triggers on those tables through an extension that we lack.
-- Here it gets the owners' rights, and an event trigger refuses whatever else they would allow.
grant supabase_auth_admin, supabase_storage_admin, supabase_realtime_admin to postgres with set false;

create schema _local_stack;

create function _local_stack.protect_managed_schemas() returns event_trigger
language plpgsql set search_path = '' as $$
declare
  changed text;
begin
  select object_identity into changed
  from pg_event_trigger_ddl_commands()
  where schema_name in ('auth', 'storage', 'realtime') and object_type not in ('policy', 'trigger');

  if found and session_user <> 'supabase_admin' then
    raise insufficient_privilege using message = format('must be owner of %s', changed),
      hint = 'Supabase manages this schema. A migration may add only policies and triggers to it.';
  end if;
end
$$;

create event trigger protect_managed_schemas on ddl_command_end
  execute function _local_stack.protect_managed_schemas();
