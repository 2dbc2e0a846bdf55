begin;
select no_plan();

select tests.create_tenant('acme'), tests.create_tenant('rival'), tests.create_staff('support'), tests.create_person('stranger');
select tests.log_in('acme-account', 'SF'), tests.log_in('rival-account', 'S');
select private.roll_up_organizations((tests.at() at time zone 'UTC')::date, 'SUCCESS');

create function tests.visible(relation text) returns bigint language plpgsql as $$
declare
  seen bigint;
begin
  execute format('select count(*) from %s where organization_id in (tests.id(''acme''), tests.id(''rival''))', relation) into seen;
  return seen;
end $$;

create function tests.sees(who text, expected bigint[]) returns text language plpgsql as $$
begin
  perform tests.act_as(who);
  return is(
    array(select tests.visible(r) from unnest(array[
      'public.platform_accounts', 'public.account_sessions', 'public.session_profiles',
      'public.operation_logs', 'private.organization_rollups', 'public.staff_operation_logs'
    ]) r),
    expected, who || ' sees the right accounts, profiles, logs, rollups and staff view'
  );
end $$;

select tests.sees('acme-member', '{1, 1, 1, 2, 2, 0}');
select tests.sees('acme-admin', '{1, 1, 1, 2, 2, 0}');
select tests.sees('rival-owner', '{1, 1, 1, 1, 2, 0}');
select tests.sees('stranger', '{0, 0, 0, 0, 0, 0}');
select tests.sees('support', '{2, 2, 2, 3, 4, 3}');
select tests.sees('service_role', '{2, 2, 2, 3, 4, 3}');

select tests.act_as('support');
select is((select min(email) from public.staff_operation_logs where account_id = tests.id('acme-account')), 'acme-owner@pgtap.example.com', 'the staff view joins the email');
select isnt_empty('select from private.log_rollups', 'staff read the fleet''s rollups');

select tests.act_as('acme-owner');
select is_empty('select from private.log_rollups', 'a tenant does not');
select isnt_empty('select from public.platforms, public.operation_types', 'signed-in people read the lookups');
select throws_ok('select from ' || r, '42501', null, 'a member cannot read ' || r)
from unnest('{private.settings, private.staff, private.log_partitions}'::text[]) r;
select throws_ok(s, '42501', null, 'a member cannot: ' || s) from unnest(array[
  $$insert into public.platforms values ('mine', 'Mine')$$,
  $$insert into public.operation_types values ('MINE')$$,
  $$select private.ingest_logs('{}')$$
]) s;

select tests.act_as('postgres');

create function tests.cannot_rewrite_history(who text) returns setof text language plpgsql as $$
begin
  perform tests.act_as(who);
  return query select throws_ok(s, '42501', null, who || ' cannot: ' || s) from unnest(array[
    $s$update public.operation_logs set error_message = 'edited' where true$s$,
    'delete from public.operation_logs where true',
    'truncate public.operation_logs',
    'insert into public.operation_logs (id) values (gen_random_uuid())',
    'update public.session_profiles set failed_login_count = 0 where true',
    'delete from public.session_profiles where true',
    'update public.platform_accounts set is_logged_in = true where true',
    'delete from private.folded_rollups where true',
    'delete from private.unfolded_logs where true',
    'delete from private.organization_rollups where true',
    format('select from partitions.operation_logs_%s_success', to_char(tests.at() at time zone 'UTC', 'YYYY_MM'))
  ]) s;
end $$;

select tests.cannot_rewrite_history(who) from unnest('{acme-owner, support, service_role, anon}'::text[]) who;

select tests.act_as('anon');
select throws_ok('select from public.' || r, '42501', null, 'anon cannot read ' || r)
from unnest('{platforms, operation_types, platform_accounts, account_sessions, session_profiles, operation_logs, staff_operation_logs}'::text[]) r;

select * from finish();
rollback;
