create function private.check_retention() returns trigger
language plpgsql set search_path = '' as $$
declare
  wrong text;
begin
  select s.name into wrong from private.settings s
  where s.name in ('success_retention_days', 'failure_retention_days', 'archive_retention_days')
    and s.value::text !~ '^[0-9]{1,5}$';
  if found then
    perform private.fail(400, 'INVALID_SETTING', wrong || ': must be a whole number of days, from 0 to 99999.');
  end if;

  -- Reports that read rows would take a month with only its successes left for a perfect one.
  if private.setting('failure_retention_days')::integer < private.setting('success_retention_days')::integer then
    perform private.fail(400, 'INVALID_SETTING', 'failure_retention_days may not be less than success_retention_days.');
  end if;
  if private.setting('archive_retention_days')::integer < private.setting('failure_retention_days')::integer then
    perform private.fail(400, 'INVALID_SETTING', 'archive_retention_days may not be less than failure_retention_days.');
  end if;
  if exists (select from private.settings s where s.name = 'archive_paused' and jsonb_typeof(s.value) <> 'boolean') then
    perform private.fail(400, 'INVALID_SETTING', 'archive_paused: must be true or false.');
  end if;
  return null;
end
$$;
comment on function private.check_retention is 'Refuses retention settings that make no sense, alone or together.';

revoke all on function private.check_retention from public;

create trigger settings_check_retention after update on private.settings
for each statement execute function private.check_retention();

create function private.retention_end(month date, retention_setting text) returns timestamptz
language sql stable set search_path = '' as $$
  select (month + make_interval(months => 1, days => private.setting(retention_setting)::integer)) at time zone 'UTC'
$$;
comment on function private.retention_end is 'When the last moment of a month is as old as this setting says.';

revoke all on function private.retention_end from public;
grant execute on function private.retention_end to service_role;

create function private.pause_archiving(paused boolean) returns void
language sql set search_path = '' as $$
  update private.settings set value = to_jsonb(paused) where name = 'archive_paused'
$$;
comment on function private.pause_archiving is 'Stops or resumes archiving and expiry. What is sealed stays sealed.';

revoke all on function private.pause_archiving from public;
grant execute on function private.pause_archiving to service_role;
