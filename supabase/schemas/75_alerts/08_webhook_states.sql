create view private.webhook_states with (security_invoker = true) as
select
  w.id, w.organization_id, w.url, w.format, w.created_at,
  count(d.next_attempt_at) as pending,
  count(d.id) filter (where d.next_attempt_at is null and d.delivered_at is null) as abandoned,
  max(d.delivered_at) as last_delivered_at,
  (array_agg(d.last_error order by d.event_id desc) filter (where d.attempts > 0))[1] as last_error,
  case when w.waits_until > now() then w.waits_until end as waits_until,
  w.disabled_at
from private.webhooks w
left join private.webhook_deliveries d on d.webhook_id = w.id
group by w.id;
comment on view private.webhook_states is 'Each webhook, without its secret, and how the last week''s deliveries went.';

grant select on private.webhook_states to service_role;
