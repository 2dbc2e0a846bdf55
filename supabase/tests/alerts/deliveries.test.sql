begin;
select no_plan();

select tests.create_tenant('acme'), tests.create_tenant('rival');
delete from private.webhooks where true;
select tests.act_as('service_role');
select private.add_webhook('https://example.com/' || name, 'json', 'whsec_', organization)
from (values ('all', null), ('acme', tests.id('acme')), ('rival', tests.id('rival'))) w (name, organization);

select private.set_alert('Test', '', true, 'Broken.', organization_id => tests.id('acme'), needs_diagnosis => true);
select is_empty('select from private.claim_webhook_deliveries()', 'an alert that awaits its diagnosis is not sent');

select private.attach_diagnosis(a.id, findings)
from public.list_alerts(tests.id('acme')) a, unnest(array['["first"]', '["second"]']::jsonb[]) findings;
select bag_eq(
  $$ select url, message #> '{data, diagnosis}' from private.claim_webhook_deliveries() $$,
  $$ values ('https://example.com/all', '["first"]'::jsonb), ('https://example.com/acme', '["first"]') $$,
  'then it goes once to the fleet''s webhook and to its own organization''s'
);
select is_empty('select from private.claim_webhook_deliveries()', 'what one run has claimed, another does not get');

-- Fails each delivery once more, and gives the wait until the next attempt.
create function pg_temp.fail_again() returns interval language sql as $$
  update private.webhook_deliveries set next_attempt_at = now() where next_attempt_at is not null;
  select private.settle_webhook_delivery(id, 'Refused.') from private.claim_webhook_deliveries();
  select max(next_attempt_at) - now() from private.webhook_deliveries;
$$;
update private.settings set value = '9' where name = 'webhook_max_attempts';
select is(
  array(select extract(epoch from pg_temp.fail_again())::integer / 60 from generate_series(2, 9)),
  '{2, 4, 8, 16, 32, 60, 60, null}', 'the wait doubles up to an hour, until the attempts are used up'
);
select results_eq(
  $$ select pending, abandoned, last_error from private.webhook_states where url like '%/acme' $$,
  $$ values (0::bigint, 1::bigint, 'Refused.') $$, 'and the webhook shows what was given up'
);

select private.set_alert('Test', '', false, null, organization_id => tests.id('acme'));
select is((select count(*) from private.claim_webhook_deliveries()), 2::bigint, 'the resolution is still sent');

select * from finish();
rollback;
