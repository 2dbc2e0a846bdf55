-- Definer: no API role may delete an alert.
create function private.prune_alerts() returns integer
language sql security definer set search_path = '' as $$
  -- An open alert keeps its event, and so its deliveries: they say who heard of it, or is still to.
  delete from public.events e
  where e.created_at < now() - interval '7 days'
    and not exists (select from public.alerts a where a.resolved_at is null and a.id::text = e.data ->> 'id')
    and not exists (select from private.webhook_deliveries d where d.event_id = e.id and d.next_attempt_at is not null);

  with pruned as (
    delete from public.alerts a
    where a.id in (
      select old.id from public.alerts old
      where old.resolved_at < now() - (select make_interval(days => private.setting('alert_retention_days')::integer))
        -- A mute lives in its alert.
        and (old.muted_until > now()) is not true
        and not exists (select from private.webhook_deliveries d where d.alert_id = old.id and d.next_attempt_at is not null)
      limit 10000
    )
    returning 1
  )
  select count(*) from pruned;
$$;
comment on function private.prune_alerts is 'Deletes old events, and alerts that resolved long ago. Says how many alerts.';

revoke all on function private.prune_alerts from public;
grant execute on function private.prune_alerts to service_role;
