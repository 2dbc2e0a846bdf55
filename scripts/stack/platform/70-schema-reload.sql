-- As on hosted, the REST API hears of a changed schema without a restart.
create function _local_stack.announce_schema_change() returns event_trigger
language plpgsql set search_path = '' as $$
begin
  if tg_tag like 'DROP %' or exists (
    select from pg_event_trigger_ddl_commands() where schema_name <> 'pg_temp'
  ) then
    notify pgrst, 'reload schema';
  end if;
end
$$;

create event trigger announce_schema_change on ddl_command_end
  execute function _local_stack.announce_schema_change();
