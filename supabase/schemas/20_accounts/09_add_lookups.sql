create function public.add_platform(id text, name text default null, reply_max_length integer default null)
returns public.platforms
language sql set search_path = '' as $$
  insert into public.platforms (id, name) values (id, coalesce(name, initcap(replace(id, '-', ' ')))) on conflict do nothing;
  update public.platforms p set reply_max_length = nullif(add_platform.reply_max_length, 0)
  where p.id = add_platform.id and add_platform.reply_max_length is not null;
  select p from public.platforms p where p.id = add_platform.id;
$$;
comment on function public.add_platform is 'Adds a platform, or returns the one that is already there. A limit on replies is set on either, and 0 lifts it. For the secret key.';

create function public.add_operation_type(id text, is_login_attempt boolean default null) returns public.operation_types
language plpgsql set search_path = '' as $$
declare
  operation public.operation_types;
begin
  insert into public.operation_types (id, is_login_attempt) values (id, coalesce(is_login_attempt, false)) on conflict do nothing;
  select * into operation from public.operation_types t where t.id = add_operation_type.id;
  if operation.is_login_attempt <> is_login_attempt then
    perform private.fail(409, 'CONFLICT', format(
      '%s is already there, and is %s login attempt. Session profiles have counted it so: add one of another name.',
      id, case when operation.is_login_attempt then 'a' else 'no' end
    ));
  end if;
  return operation;
end
$$;
comment on function public.add_operation_type is 'Adds an operation type, or returns the one that is already there. For the secret key.';

revoke all on function public.add_platform, public.add_operation_type from public, anon, authenticated;
grant execute on function public.add_platform, public.add_operation_type to service_role;
