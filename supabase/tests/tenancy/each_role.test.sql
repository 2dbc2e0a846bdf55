begin;
select no_plan();

select tests.create_tenant('acme'), tests.create_tenant('rival'), tests.create_staff('support'), tests.create_staff('boss', 'admin');
select private.invite(tests.id('acme'), 'guest@example.com', 'member', 'invitation');
select private.issue_tenant_key(tests.id('acme'), 'Scraper', 'rok_', 'key');
select private.admit_tenant_key('key');
select private.store_credentials(tests.id('acme-account'), 'one', 'sealed');
select set_config('tests.key', (select id::text from private.tenant_keys where key_hash = 'key'), true);

-- What a role gets from a statement: the number of rows, or "denied".
create function pg_temp.outcome(who text, statement text) returns text language plpgsql as $$
declare
  touched bigint;
  outcome text;
begin
  begin
    perform tests.act_as(who);
    execute statement;
    get diagnostics touched = row_count;
    raise sqlstate 'UNDO0';
  exception
    when sqlstate 'UNDO0' then outcome := touched;
    when insufficient_privilege then outcome := 'denied';
  end;
  return outcome;
end
$$;

create function pg_temp.outcomes(statement text) returns text language sql as $$
  select string_agg(pg_temp.outcome(who, statement), ' ' order by place)
  from unnest('{anon, rival-owner, acme-member, acme-admin, acme-owner, support, boss, service_role}'::text[])
    with ordinality roles (who, place)
$$;

-- In that order: anon, a stranger, member, admin, owner, support, staff admin, the secret key.
select is(pg_temp.outcomes(statement), expected, statement) from (values
  ($$select from public.organizations where id = tests.id('acme')$$, 'denied 0 1 1 1 1 1 1'),
  ($$select from public.memberships where organization_id = tests.id('acme')$$, 'denied 0 3 3 3 3 3 3'),
  ($$select from public.members where organization_id = tests.id('acme')$$, 'denied 0 3 3 3 3 3 3'),
  ($$select from public.profiles where id = tests.id('acme-owner')$$, 'denied 0 1 1 1 1 1 1'),
  ($$select from public.pending_invitations where organization_id = tests.id('acme')$$, 'denied 0 0 1 1 1 1 1'),
  ($$select from public.tenant_key_status where organization_id = tests.id('acme')$$, 'denied 0 0 1 1 1 1 1'),
  ($$select from public.tenant_key_usage where key_id = current_setting('tests.key')::uuid$$, 'denied 0 0 1 1 1 1 1'),
  ($$update public.profiles set display_name = 'M' where id = tests.id('acme-member')$$, 'denied 0 1 0 0 0 0 1')
) cases (statement, expected);

select is(pg_temp.outcomes(statement), repeat('denied ', 7) || '1', 'the secret key alone: ' || statement) from (values
  ($$select from private.staff where user_id = tests.id('boss')$$),
  ($$select from private.staff_members where user_id = tests.id('boss')$$),
  ($$delete from private.staff where user_id = tests.id('boss')$$),
  ($$select from private.account_credentials where account_id = tests.id('acme-account')$$),
  ($$update private.account_credentials set sealed = '' where account_id = tests.id('acme-account')$$),
  ($$insert into public.memberships values (tests.id('acme'), tests.id('rival-owner'), 'owner')$$),
  ($$select from private.admit_tenant_key('key')$$),
  ($$select private.charge_tenant_key(current_setting('tests.key')::uuid, 1)$$)
) cases (statement);

select is(pg_temp.outcomes(statement), repeat('denied ', 7) || 'denied', 'no one: ' || statement) from (values
  ('select token_hash from private.invitations'),
  ('select key_hash from private.tenant_keys'),
  ('update public.organizations set name = name'),
  ($$update public.memberships set role = 'owner'$$),
  ('update public.profiles set email = email'),
  ($$update private.staff set role = 'admin'$$),
  ($$update private.invitations set role = 'owner'$$),
  ('update private.tenant_keys set revoked_at = null'),
  ('update public.tenant_key_usage set items = 0')
  union all
  select format('insert into %s default values', name) from unnest('{public.organizations, public.profiles,
    private.staff, private.invitations, private.tenant_keys, public.tenant_key_usage, private.account_credentials}'::text[]) name
  union all
  select format('delete from %s', name) from unnest('{public.organizations, public.memberships, public.profiles,
    private.invitations, private.tenant_keys, public.tenant_key_usage, private.account_credentials}'::text[]) name
) cases (statement);

select * from finish();
rollback;
