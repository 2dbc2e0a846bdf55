create function private.check_clickhouse_setting() returns trigger
language plpgsql set search_path = '' as $$
begin
  if new.name = 'clickhouse_serves_reads' and jsonb_typeof(new.value) <> 'boolean' then
    perform private.fail(400, 'INVALID_SETTING', new.name || ': must be true or false.');
  end if;
  if new.name = 'clickhouse_max_lag_seconds' and new.value::text !~ '^[0-9]{1,7}$' then
    perform private.fail(400, 'INVALID_SETTING', new.name || ': must be a whole number of seconds, from 0 to 9999999.');
  end if;
  return new;
end
$$;
comment on function private.check_clickhouse_setting is 'Refuses a value that would fail every log search and report.';

revoke all on function private.check_clickhouse_setting from public;

create trigger settings_check_clickhouse before update on private.settings
for each row execute function private.check_clickhouse_setting();
