begin;
select no_plan();

select tests.create_tenant('acme'), tests.create_tenant('rival'), tests.create_staff('support');
update private.settings set value = 'true' where name = 'staff_requires_mfa';
select private.add_realtime_policy();
select private.set_alert('RoleCheck', '', true, 'Broken.', organization_id => organization)
from unnest(array[tests.id('acme'), null]) organization;
select tests.log_in('acme-account', 'S');
select tests.log_in('acme-account', 'S', tests.at('1 minute'));
select tests.log_in('acme-account', 'F', tests.at('2 minutes'));

-- Realtime lets a client join a topic if, with that topic set, it can read a message.
create function tests.can_join(topic text) returns boolean language plpgsql as $$
begin
  perform set_config('realtime.topic', topic, true);
  return exists (select from realtime.messages m where m.topic = can_join.topic);
end $$;

create function tests.joins(who text, aal text default 'aal2') returns text language plpgsql as $$
begin
  perform tests.act_as(who, aal);
  return concat_ws(' ', tests.can_join('organization:' || tests.id('acme')), tests.can_join('fleet'));
end $$;

create function tests.broadcasts() returns setof text language plpgsql as $test$
begin
  if to_regclass('realtime.messages') is null then
    return next skip('Realtime has never started on this project');
    return;
  end if;

  return next results_eq(
    $$ select event, private, payload -> 'data' ->> 'grade' from realtime.messages
       where topic = 'organization:' || tests.id('acme') order by event $$,
    $$ values ('alert.opened', true, null), ('grade.changed', true, 'UNSTABLE') $$,
    'an alert and a change of grade, but no other login, are broadcast on the organization''s private topic'
  );
  return next is(tests.joins('acme-member'), 't f', 'a member joins their organization''s topic');
  return next is(tests.joins('rival-owner'), 'f f', 'another organization joins none');
  return next is(tests.joins('support'), 't t', 'support joins the fleet''s too');
  return next is(tests.joins('support', 'aal1'), 'f f', 'but not without a second factor');

  perform tests.act_as('acme-owner');
  return next throws_ok(
    $$ insert into realtime.messages (topic, extension) values ('fleet', 'broadcast') $$, '42501', null, 'an owner may not broadcast'
  );
end $test$;

select tests.broadcasts();

select * from finish();
rollback;
