-- The vocabulary of the other test files. It stays in the test database, in a schema of its own.
create extension if not exists pgtap with schema extensions;
create schema if not exists tests;
grant usage on schema tests to anon, authenticated, service_role;

-- Everything in a test has a name, and the name gives its id.
create or replace function tests.id(name text) returns uuid
language sql immutable set search_path = '' as $$
  select md5(name)::uuid
$$;

create or replace function tests.create_person(name text) returns void
language sql set search_path = '' as $$
  insert into auth.users (id, email) values (tests.id(name), name || '@pgtap.example.com')
$$;

-- The organization NAME, with the people NAME-owner, NAME-admin and NAME-member and the account NAME-account.
create or replace function tests.create_tenant(name text) returns void
language sql set search_path = '' as $$
  insert into public.organizations (id, name) values (tests.id(name), name);
  select tests.create_person(name || '-' || role) from unnest(enum_range(null::public.membership_role)) role;
  insert into public.memberships (organization_id, user_id, role)
  select tests.id(name), tests.id(name || '-' || role), role from unnest(enum_range(null::public.membership_role)) role;
  insert into public.platform_accounts (id, organization_id, user_id, platform, external_id)
  values (tests.id(name || '-account'), tests.id(name), tests.id(name || '-owner'), 'platform-a', name || '-account');
$$;

create or replace function tests.create_staff(name text, role private.staff_role default 'support') returns void
language sql set search_path = '' as $$
  select tests.create_person(name);
  insert into private.staff (user_id, role) values (tests.id(name), role);
$$;

-- Acts as a named person, or as 'anon', 'service_role' or 'postgres', until the next call.
create or replace function tests.act_as(name text, aal text default 'aal2') returns void
language plpgsql set search_path = '' as $$
declare
  is_person boolean := name not in ('anon', 'service_role', 'postgres');
  role_name text := case when is_person then 'authenticated' else name end;
begin
  perform set_config('role', role_name, true);
  perform set_config('request.jwt.claims', jsonb_strip_nulls(jsonb_build_object(
    'role', role_name, 'aal', aal, 'sub', case when is_person then tests.id(name) end
  ))::text, true);
end
$$;

-- A fixed time for a test's entries: midnight UTC, three days ago, plus this much.
create or replace function tests.at(later interval default '0') returns timestamptz
language sql stable set search_path = '' set timezone = 'UTC' as $$
  select date_trunc('day', now()) - interval '3 days' + later
$$;

-- An entry: a successful GET_REVIEWS of the named account, but for the fields that are given.
create or replace function tests.entry(account text, created_at timestamptz, fields jsonb default '{}')
returns private.log_entry
language sql set search_path = '' as $$
  select jsonb_populate_record(null::private.log_entry, jsonb_build_object(
    'index', 0, 'id', gen_random_uuid(), 'account_id', tests.id(account), 'created_at', created_at,
    'operation_type', 'GET_REVIEWS', 'status', 'SUCCESS'
  ) || fields)
$$;

create or replace function tests.ingest(variadic entries private.log_entry[]) returns jsonb
language sql set search_path = '' as $$
  select to_jsonb(result) from private.ingest_logs(array(
    select jsonb_populate_record(entries[n], jsonb_build_object('index', n - 1)) from generate_subscripts(entries, 1) n
  )) result
$$;

-- Login attempts a minute apart, oldest first: 'SSF' is two successes and then a failure.
create or replace function tests.log_in(account text, outcomes text, first_at timestamptz default tests.at())
returns void
language sql set search_path = '' as $$
  select tests.ingest(variadic array(
    select tests.entry(account, first_at + (n - 1) * interval '1 minute', jsonb_build_object(
      'operation_type', 'CHECK_LOGIN', 'status', case substr(outcomes, n, 1) when 'S' then 'SUCCESS' else 'FAILED' end
    ))
    from generate_series(1, length(outcomes)) n
  ))
$$;

select plan(1);
select has_function('tests', 'act_as', 'the test vocabulary is installed');
select * from finish();
