begin;
select no_plan();

select tests.create_tenant('acme');
delete from private.webhooks where true;
select tests.act_as('service_role');
select private.add_webhook('https://example.com/', 'json', 'whsec_');

create function pg_temp.set_alerts(kind text, first integer, last integer, firing boolean, awaits boolean default false)
returns void language sql as $$
  select private.set_alert(kind, n::text, firing, 'Broken.', organization_id => tests.id('acme'), needs_diagnosis => awaits)
  from generate_series(first, last) n
$$;
-- Each message as its subject and how many alerts it carries.
create function pg_temp.send(error text default null) returns text language sql as $$
  select string_agg(concat(message #>> '{data, subject}', ':', coalesce(message #>> '{group, count}', '1'),
    private.settle_webhook_delivery(id, error)), ' ')
  from private.claim_webhook_deliveries(100)
$$;

select pg_temp.set_alerts('Test', 1, 2, true);
select is(pg_temp.send(), '1:1 2:1', 'two alerts are two messages');

select pg_temp.set_alerts('Test', 3, 7, true);
select is(pg_temp.send('Refused.'), '3:5', 'five are one');
select pg_temp.set_alerts('Test', 8, 8, true);
update private.webhook_deliveries set next_attempt_at = now() where next_attempt_at is not null;
select is(pg_temp.send(), '3:5 8:1', 'its retry carries the same five');

select pg_temp.set_alerts('Test', 1, 8, false);
select is(pg_temp.send(), '1:5 2:1 3:1 8:1', 'each alert that led a message leads its resolution, and the rest ride along');

select pg_temp.set_alerts('Slow', 1, 4, true, awaits => true);
select private.attach_diagnosis(id, '[]') from public.list_alerts(kind => 'Slow') where subject < '4';
select is(pg_temp.send(), null, 'alerts that opened together wait for the last diagnosis');
select private.attach_diagnosis(id, '[]') from public.list_alerts(kind => 'Slow');
select matches(pg_temp.send(), '^\d:4$', 'and then go as one');

select private.set_alert('Wide', '', true, 'Broken.');
select private.add_webhook('https://example.com/acme', 'json', 'whsec_', tests.id('acme'));
insert into public.alerts (organization_id, kind, subject, severity, summary, diagnosis, part_of)
select tests.id('acme'), 'Part', name, 'warning', 'Broken.', '[]', whole.id
from public.list_alerts(kind => 'Wide') whole, unnest(array['a', 'b']) name;
select is((select array_agg(m order by m) from string_to_table(pg_temp.send(), ' ') m), '{:1,a:1,b:1}',
  'the fleet''s webhook gets the whole, and the organization''s, which does not, gets the parts');
select is(array(select kind from public.list_alerts(folded => true) where kind in ('Wide', 'Part')), '{Wide}', 'a folded list has the whole');
select is(array(select kind from public.list_alerts(tests.id('acme'), folded => true) where kind in ('Wide', 'Part')), '{Part, Part}',
  'or the parts, where the whole is not listed');
select is((select count(*) from public.list_alerts(kind => 'Wide') whole, public.list_alerts(part_of => whole.id)), 2::bigint, 'a whole lists its parts');
delete from private.webhooks where organization_id is not null;
update public.alerts set resolved_at = now() where kind = 'Wide' or kind = 'Part' and subject = 'a';
update public.alerts set part_of = null where kind = 'Part' and subject = 'b';
select is(pg_temp.send(), 'b:1 :1', 'a part is told only if it outlives the whole');

update private.settings set value = '0' where name = 'webhook_group_from';
select pg_temp.set_alerts('Apart', 1, 3, true);
select is(pg_temp.send(), '1:1 2:1 3:1', 'grouping can be turned off');

select * from finish();
rollback;
