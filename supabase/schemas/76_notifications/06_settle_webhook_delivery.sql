create function private.disable_webhook(id uuid) returns void
language sql set search_path = '' as $$
  update private.webhooks w set disabled_at = now() where w.id = disable_webhook.id and w.disabled_at is null;
  update private.webhook_deliveries d set next_attempt_at = null
  where d.webhook_id = disable_webhook.id and d.next_attempt_at is not null;

  -- The rest of a URL can be a secret, as Slack's is.
  select private.set_alert('WebhookDisabled', w.id::text, true, format(
    'The webhook at %s answered 410 Gone, so it gets no more alerts. Add another, and run: reviewops webhooks remove %s',
    substring(w.url from '://([^/?#]*)'), w.id
  ), jsonb_build_object('webhookId', w.id))
  from private.webhooks w where w.id = disable_webhook.id;
$$;
comment on function private.disable_webhook is 'Stops sending to a webhook, and tells staff and the other webhooks.';

create function private.settle_webhook_delivery(
  id uuid, error text default null, status integer default null, retry_after_seconds integer default null
) returns void
language plpgsql set search_path = '' as $$
declare
  receiver uuid := (select d.webhook_id from private.webhook_deliveries d where d.id = settle_webhook_delivery.id);
  -- A day at most, since a wrong header must not silence alerts for longer.
  asked_for timestamptz := case when error is not null and (status = 429 or retry_after_seconds > 0) then
    now() + least(greatest(coalesce(retry_after_seconds, 60), 1), 86400) * interval '1 second'
  end;
begin
  update private.webhook_deliveries d
  set
    last_error = error,
    delivered_at = case when error is null then now() end,
    next_attempt_at = case when error is not null and d.attempts < private.setting('webhook_max_attempts')::integer then
      case when retry_after_seconds > 0 then asked_for else d.next_attempt_at end
    end
  where settle_webhook_delivery.id in (d.id, d.message_id) and d.delivered_at is null;

  if status = 410 then
    perform private.disable_webhook(receiver);
  elsif asked_for is not null then
    update private.webhooks w set waits_until = asked_for where w.id = receiver;
  end if;
end
$$;
comment on function private.settle_webhook_delivery is 'Records how an attempt went. No error means delivered. A receiver that asks for a wait gets nothing meanwhile.';

revoke all on function private.disable_webhook, private.settle_webhook_delivery from public;
grant execute on function private.disable_webhook, private.settle_webhook_delivery to service_role;
