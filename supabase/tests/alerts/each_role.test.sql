begin;
select no_plan();

select tests.create_tenant('acme'), tests.create_tenant('rival'), tests.create_staff('support');
update private.settings set value = 'true' where name = 'staff_requires_mfa';
select private.set_alert('RoleCheck', '', true, 'Broken.', organization_id => organization)
from unnest(array[tests.id('acme'), null]) organization;
select tests.log_in('acme-account', 'S');
select tests.log_in('acme-account', 'S', tests.at('1 minute'));
select tests.log_in('acme-account', 'F', tests.at('2 minutes'));

select results_eq(
  $$ select event, private, payload -> 'data' ->> 'grade' from realtime.messages
     where topic = 'organization:' || tests.id('acme') order by event $$,
  $$ values ('alert.opened', true, null), ('grade.changed', true, 'UNSTABLE') $$,
  'an alert and a change of grade, but no other login, are broadcast on the organization''s private topic'
);

-- Realtime lets a client join a topic if, with that topic set, it can read a message.
create function tests.can_join(topic text) returns boolean language sql as $$
  select set_config('realtime.topic', topic, true);
  select exists (select from realtime.messages m where m.topic = can_join.topic);
$$;

create function tests.sees(who text, aal text default 'aal2') returns text language plpgsql as $$
begin
  perform tests.act_as(who, aal);
  return concat_ws(' ',
    (select count(*) from public.list_alerts(kind => 'RoleCheck')),
    (select count(*) from public.events where data ->> 'kind' = 'RoleCheck'),
    tests.can_join('organization:' || tests.id('acme')), tests.can_join('fleet')
  );
end $$;

select is(tests.sees('acme-member'), '1 1 t f', 'a member gets their organization''s alerts, events and topic');
select is(tests.sees('rival-owner'), '0 0 f f', 'another organization gets none');
select is(tests.sees('support'), '2 2 t t', 'support gets the fleet''s too');
select is(tests.sees('support', 'aal1'), '0 0 f f', 'but not without a second factor');

select tests.act_as('acme-owner');
select throws_ok(statement, '42501', null, 'an owner may not ' || statement) from unnest(array[
  'update public.alerts set resolved_at = now() where true',
  'delete from public.events where true',
  'select from private.webhooks',
  'select from private.webhook_states',
  'select from private.webhook_deliveries',
  'select private.evaluate_alerts()',
  'select private.set_alert(''RoleCheck'', '''', true, '''')',
  'insert into realtime.messages (topic, extension) values (''fleet'', ''broadcast'')'
]) statement;

select tests.act_as('anon');
select throws_ok('select from public.alerts', '42501', null, 'anon reads no alerts');
select throws_ok('select from public.events', '42501', null, 'and no events');

select * from finish();
rollback;
