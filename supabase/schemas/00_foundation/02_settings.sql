create table private.settings (
  name text primary key,
  value jsonb not null,
  description text not null
);
comment on table private.settings is 'What an operator can tune without a migration.';

alter table private.settings enable row level security;
grant select, update (value) on private.settings to service_role;

create function private.setting(name text) returns text
language plpgsql stable set search_path = '' as $$
declare
  found_value text;
begin
  select s.value #>> '{}' into found_value from private.settings s where s.name = setting.name;
  if not found then
    raise exception 'The setting "%" is missing from private.settings.', name;
  end if;
  return found_value;
end
$$;
comment on function private.setting is 'A setting as text, to be cast by the caller.';

revoke all on function private.setting from public;
grant execute on function private.setting to service_role;
