begin;
select no_plan();

select tests.create_tenant('acme'), tests.create_tenant('rival'), tests.create_staff('support'), tests.create_staff('boss', 'admin');
delete from private.webhooks where true;
select private.add_webhook('https://example.com/', 'json', 'whsec_', tests.id('acme'));
insert into public.alerts (id, organization_id, kind, subject, severity, summary, diagnosis)
values (tests.id('ours'), tests.id('acme'), 'Test', '', 'warning', 'Broken.', '[]'), (tests.id('fleet'), null, 'Test', '', 'warning', 'Broken.', '[]');

create function tests.mutes(who text, alert text) returns text language plpgsql as $$
begin
  perform tests.act_as(who);
  perform private.mute_alert(tests.id(alert)), private.unmute_alert(tests.id(alert));
  return 'yes';
exception when others then
  return sqlstate;
end $$;
select is(tests.mutes(who, alert), answer, format('%s muting %s: %s', who, alert, answer)) from (values
  ('acme-admin', 'ours', 'yes'), ('acme-member', 'ours', 'PT403'), ('rival-owner', 'ours', 'PT404'), ('support', 'ours', 'PT403'),
  ('acme-owner', 'fleet', 'PT404'), ('support', 'fleet', 'PT403'), ('boss', 'fleet', 'yes'), ('service_role', 'fleet', 'yes')
) cases (who, alert, answer);

select tests.act_as('postgres');
create function pg_temp.sent_after(firing boolean) returns text language sql as $$
  select private.set_alert('Test', '', firing, 'Broken.', organization_id => tests.id('acme'));
  select string_agg(concat(message ->> 'type', private.settle_webhook_delivery(id)), ' ') from private.claim_webhook_deliveries()
$$;

select is(pg_temp.sent_after(true), 'alert.opened', 'an alert is sent');
select private.mute_alert(tests.id('ours'), now() + interval '1 hour');
select is(pg_temp.sent_after(false), 'alert.resolved', 'muted after that, its end is still told');
select is(pg_temp.sent_after(true), null, 'its next opening is not');
select is(pg_temp.sent_after(false), null, 'nor the end of that');
select is(pg_temp.sent_after(true), null, 'nor the one after');
update public.alerts set muted_until = now() where muted_until is not null;
select is(pg_temp.sent_after(true), 'alert.opened', 'until the mute ends while it is open');

select private.mute_alert(tests.id('ours'));
select private.unmute_alert(id) from public.list_alerts(tests.id('acme'), is_open => true);
select is_empty($$ select from public.alerts where kind = 'Test' and muted_until > now() $$, 'unmuting one opening unmutes all');

select * from finish();
rollback;
