create function private.lease_webhooks() returns setof uuid
language sql set search_path = '' as $$
  update private.webhooks w set leased_until = now() + interval '1 minute'
  where w.id in (
    select free.id from private.webhooks free
    where (free.leased_until > now()) is not true and free.id in (select d.webhook_id from private.due_deliveries d)
    for no key update skip locked
  )
  returning w.id
$$;
comment on function private.lease_webhooks is 'Takes the webhooks that have something due and that no other run is sending to, for a minute.';

create function private.release_webhook(id uuid) returns void
language sql set search_path = '' as $$
  update private.webhooks w set leased_until = null where w.id = release_webhook.id
$$;

revoke all on function private.lease_webhooks, private.release_webhook from public;
grant execute on function private.lease_webhooks, private.release_webhook to service_role;
