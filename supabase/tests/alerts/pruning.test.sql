begin;
select no_plan();

select tests.create_tenant('acme');
delete from private.webhooks where true;
insert into public.alerts (kind, subject, severity, summary, diagnosis, opened_at, resolved_at, muted_until)
select 'Test', subject, 'warning', 'Broken.', '[]', now() - interval '1 year', now() - ended, now() + muted
from (values
  ('open', null::interval, null::interval), ('recent', '89 days', null), ('old', '91 days', null), ('muted', '91 days', '1 day')
) cases (subject, ended, muted);
update public.events set created_at = now() - interval '8 days' where data ->> 'kind' = 'Test';
insert into private.invitations (organization_id, email, role, token_hash, expires_at)
select tests.id('acme'), days || '@example.com', 'member', sha256(days::text::bytea), now() - days * interval '1 day'
from unnest(array[-1, 29, 31]) days;

select tests.act_as('service_role');
select private.prune_alerts(), private.prune_invitations();

select bag_eq($$ select subject from public.alerts where kind = 'Test' $$, array['open', 'recent', 'muted'],
  'an alert goes 90 days after it resolved, unless it holds a mute');
select bag_eq($$ select data ->> 'subject' from public.events where data ->> 'kind' = 'Test' $$, array['open'],
  'an event goes after a week, unless its alert is open');
select bag_eq($$ select email from private.invitations where organization_id = tests.id('acme') $$,
  array['-1@example.com', '29@example.com'], 'an invitation goes a month after it expired');

select * from finish();
rollback;
