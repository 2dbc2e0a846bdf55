create function public.list_settings() returns table (name text, value jsonb, description text)
language sql stable set search_path = '' as $$
  select s.name, s.value, s.description from private.settings s order by s.name
$$;
comment on function public.list_settings is 'Every setting, for the secret key.';

create function private.setting_fault(name text, present jsonb, wanted jsonb) returns text
language plpgsql immutable set search_path = '' as $$
declare
  is_whole boolean := name not in ('alert_success_rate', 'alert_auth_errors_per_second');
  -- Past these a value overflows the integer or the date that it is used in.
  most bigint := case
    when name = 'alert_success_rate' then 100
    when name = 'key_monthly_quota' then 1e15
    when name ~ '_(days|hours|minutes)$' then 99999
    else 1e9
  end;
begin
  if jsonb_typeof(present) = 'number' then
    if wanted::text !~ (case when is_whole then '^\d+$' else '^\d+(\.\d+)?$' end) or wanted > to_jsonb(most) then
      return format('must be a %snumber from 0 to %s', case when is_whole then 'whole ' end, most);
    end if;
  elsif jsonb_typeof(present) = 'array' then
    if jsonb_typeof(wanted) <> 'array' or wanted @? 'strict $[*] ? (@.type() != "string")' then
      return 'must be a JSON list of strings, such as ["A", "B"]';
    end if;
  elsif jsonb_typeof(wanted) <> jsonb_typeof(present) then
    return 'must be ' || case jsonb_typeof(present) when 'boolean' then 'true or false' else 'a JSON ' || jsonb_typeof(present) end;
  end if;
  return null;
end
$$;
comment on function private.setting_fault is 'Why a setting cannot take a value, or null. A setting keeps the type that it has.';

create function public.change_setting(name text, value text) returns jsonb
language plpgsql set search_path = '' as $$
declare
  wanted jsonb := case when value is json then value::jsonb else coalesce(to_jsonb(value), 'null') end;
  present jsonb;
  fault text;
begin
  select s.value into present from private.settings s where s.name = change_setting.name for update;
  if not found then
    perform private.fail(404, 'SETTING_NOT_FOUND', format('There is no setting "%s". "reviewops settings" lists them.', name));
  end if;
  fault := private.setting_fault(name, present, wanted);
  if fault is not null then
    perform private.fail(400, 'INVALID_SETTING', format('%s: %s.', name, fault));
  end if;

  update private.settings s set value = wanted where s.name = change_setting.name;
  return jsonb_build_object('name', name, 'value', wanted, 'previous', present);
end
$$;
comment on function public.change_setting is 'Sets a setting from JSON text, for the secret key, and says what it was.';

revoke all on function public.list_settings, public.change_setting, private.setting_fault from public, anon, authenticated;
grant execute on function public.list_settings, public.change_setting, private.setting_fault to service_role;
