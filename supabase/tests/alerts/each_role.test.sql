begin;
select no_plan();

select tests.create_tenant('acme'), tests.create_tenant('rival'), tests.create_staff('support');
update private.settings set value = 'true' where name = 'staff_requires_mfa';
select private.set_alert('RoleCheck', '', true, 'Broken.', organization_id => organization)
from unnest(array[tests.id('acme'), null]) organization;

create function tests.sees(who text, aal text default 'aal2') returns text language plpgsql as $$
begin
  perform tests.act_as(who, aal);
  return concat_ws(' ',
    (select count(*) from public.list_alerts(kind => 'RoleCheck')),
    (select count(*) from public.events where data ->> 'kind' = 'RoleCheck')
  );
end $$;

select is(tests.sees('acme-member'), '1 1', 'a member gets their organization''s alerts and events');
select is(tests.sees('rival-owner'), '0 0', 'another organization gets none');
select is(tests.sees('support'), '2 2', 'support gets the fleet''s too');
select is(tests.sees('support', 'aal1'), '0 0', 'but not without a second factor');

select tests.act_as('acme-owner');
select throws_ok(statement, '42501', null, 'an owner may not ' || statement) from unnest(array[
  'update public.alerts set resolved_at = now() where true',
  'delete from public.events where true',
  'select from private.webhooks',
  'select from private.webhook_states',
  'select from private.webhook_deliveries',
  'select private.evaluate_alerts()',
  'select private.set_alert(''RoleCheck'', '''', true, '''')'
]) statement;

select tests.act_as('anon');
select throws_ok('select from public.alerts', '42501', null, 'anon reads no alerts');
select throws_ok('select from public.events', '42501', null, 'and no events');

select * from finish();
rollback;
