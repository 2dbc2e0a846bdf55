-- APPROVED-DESTRUCTIVE: the view and both functions come back with more columns or optional arguments, and the altered tables are small.

SET local check_function_bodies = off;

DROP VIEW "private"."webhook_states";

DROP FUNCTION "private"."claim_webhook_deliveries"(integer);

DROP FUNCTION "private"."settle_webhook_delivery"(uuid, text);

ALTER TABLE "private"."webhook_deliveries"
  ADD COLUMN "message_id" uuid;

ALTER TABLE "private"."webhooks"
  ADD COLUMN "leased_until" timestamp WITH time zone;

ALTER TABLE "private"."webhooks"
  ADD COLUMN "waits_until" timestamp WITH time zone;

ALTER TABLE "private"."webhooks"
  ADD COLUMN "disabled_at" timestamp WITH time zone;

ALTER TABLE "public"."alerts"
  ADD COLUMN "muted_until" timestamp WITH time zone;

ALTER TABLE "public"."alerts"
  ADD COLUMN "part_of" uuid;

CREATE OR REPLACE FUNCTION private.announce (
  type            public.event_type,
  organization_id uuid,
  data            jsonb
)
  RETURNS void
  LANGUAGE plpgsql
  SET search_path TO ''
  AS $function$
#variable_conflict use_variable
declare
  event public.events;
  -- Realtime makes this function when it first starts. Until then nobody is listening.
  can_send boolean := to_regprocedure('realtime.send(jsonb, text, text, boolean)') is not null;
begin
  insert into public.events (type, organization_id, data) values (type, organization_id, data) returning * into event;

  if can_send and organization_id is not null then
    perform realtime.send(private.event_message(event), type::text, 'organization:' || organization_id, true);
  end if;
  -- Alerts, unlike grade changes, are few enough for staff to follow across the fleet.
  if type <> 'grade.changed' then
    if can_send then
      perform realtime.send(private.event_message(event), type::text, 'fleet', true);
    end if;
    perform private.queue_webhooks(event, (data ->> 'partOf')::uuid);
  end if;
end
$function$;

CREATE OR REPLACE FUNCTION private.announce_alert()
  RETURNS TRIGGER
  LANGUAGE plpgsql
  SECURITY DEFINER
  SET search_path TO ''
  SET "TimeZone" TO 'UTC'
  AS $function$
declare
  alert jsonb := jsonb_build_object(
    'id', new.id, 'organizationId', new.organization_id, 'kind', new.kind, 'subject', new.subject,
    'severity', new.severity, 'summary', new.summary, 'details', new.details, 'diagnosis', new.diagnosis,
    'openedAt', new.opened_at, 'resolvedAt', new.resolved_at, 'partOf', new.part_of, 'mutedUntil', new.muted_until
  );
begin
  if old.diagnosis is null and new.diagnosis is not null then
    perform private.announce('alert.opened', new.organization_id, alert || '{"resolvedAt": null}');
  elsif old.part_of is distinct from new.part_of and old.part_of is not null and new.resolved_at is null then
    -- It has outlived the alert that covered it.
    perform private.queue_webhooks(e, new.part_of)
    from public.events e where e.type = 'alert.opened' and e.data ->> 'id' = new.id::text;
  end if;
  if old.resolved_at is null and new.resolved_at is not null then
    perform private.announce('alert.resolved', new.organization_id, alert);
    -- A receiver that heard of the opening hears of the end. One that the mute kept it from hears neither.
    if new.muted_until > now() then
      delete from private.webhook_deliveries d
      where d.alert_id = new.id and not exists (
        select from private.webhook_deliveries told
        where told.webhook_id = d.webhook_id and told.alert_id = new.id and (told.attempts > 0 or told.delivered_at is not null)
      );
    end if;
  end if;
  return null;
end
$function$;

CREATE OR REPLACE FUNCTION private.claim_webhook_deliveries (
  per_webhook  integer DEFAULT 10,
  only_webhook uuid    DEFAULT NULL::uuid
)
  RETURNS TABLE (
    id         uuid,
    webhook_id uuid,
    url        text,
    format     private.webhook_format,
    secret     text,
    message    jsonb
  )
  LANGUAGE sql
  SET search_path TO ''
  AS $function$
  select private.group_deliveries(only_webhook);

  with ranked as (
    -- Bad news before good, the critical before the rest, and the fleet's before an account's.
    select d.id, row_number() over (
      partition by d.webhook_id order by d.type = 'alert.resolved', d.severity desc, d.is_about_fleet desc, d.event_id
    ) as place
    from private.due_deliveries d
    where d.message_id = d.id and (only_webhook is null or d.webhook_id = only_webhook)
  ),
  claimed as (
    -- The retry is booked before the attempt: it keeps other runs away, and survives a crash of this one.
    update private.webhook_deliveries d
    set attempts = d.attempts + 1, next_attempt_at = now() + least(2 ^ least(d.attempts, 6), 60) * interval '1 minute'
    from ranked r
    where d.message_id = r.id and r.place <= per_webhook and d.next_attempt_at <= now()
    returning d.id, d.message_id, d.webhook_id, d.event_id, r.place
  )
  select c.id, w.id, w.url, w.format, w.secret, private.webhook_message(c.id, e)
  from claimed c
  join private.webhooks w on w.id = c.webhook_id
  join public.events e on e.id = c.event_id
  where c.id = c.message_id
  order by c.place;
$function$;

CREATE OR REPLACE FUNCTION private.disable_webhook (
  id uuid
)
  RETURNS void
  LANGUAGE sql
  SET search_path TO ''
  AS $function$
  update private.webhooks w set disabled_at = now() where w.id = disable_webhook.id and w.disabled_at is null;
  update private.webhook_deliveries d set next_attempt_at = null
  where d.webhook_id = disable_webhook.id and d.next_attempt_at is not null;

  -- The rest of a URL can be a secret, as Slack's is.
  select private.set_alert('WebhookDisabled', w.id::text, true, format(
    'The webhook at %s answered 410 Gone, so it gets no more alerts. Add another, and run: reviewops webhooks remove %s',
    substring(w.url from '://([^/?#]*)'), w.id
  ), jsonb_build_object('webhookId', w.id))
  from private.webhooks w where w.id = disable_webhook.id;
$function$;

CREATE OR REPLACE FUNCTION private.group_deliveries (
  webhook_id uuid
)
  RETURNS void
  LANGUAGE sql
  SET search_path TO ''
  AS $function$
  with fresh as (
    -- A receiver that reads only "data" must get the end of each alert that it saw open there.
    select d.*, exists (
      select from private.webhook_deliveries opening
      where opening.webhook_id = d.webhook_id and opening.alert_id = d.alert_id and opening.event_id < d.event_id
        and coalesce(opening.message_id, opening.id) = opening.id
    ) as must_lead
    from private.due_deliveries d
    where d.message_id is null and (group_deliveries.webhook_id is null or d.webhook_id = group_deliveries.webhook_id)
  ),
  alike as (
    select f.id, f.must_lead, count(*) over kin as size, first_value(f.id) over (kin order by f.must_lead desc, f.event_id) as first_id
    from fresh f
    window kin as (partition by f.webhook_id, f.type, f.kind, f.severity, f.is_about_fleet)
  )
  update private.webhook_deliveries d
  set message_id = case
    when a.size >= (select nullif(private.setting('webhook_group_from')::integer, 0)) and not a.must_lead then a.first_id
    else d.id
  end
  from alike a
  where d.id = a.id and d.message_id is null
$function$;

CREATE OR REPLACE FUNCTION private.inherit_mute()
  RETURNS TRIGGER
  LANGUAGE plpgsql
  SET search_path TO ''
  AS $function$
begin
  select coalesce(new.muted_until, max(a.muted_until)) into new.muted_until
  from public.alerts a
  where a.kind = new.kind and a.subject = new.subject and a.organization_id is not distinct from new.organization_id
    and a.muted_until > now();
  return new;
end
$function$;

CREATE OR REPLACE FUNCTION private.lease_webhooks()
  RETURNS SETOF uuid
  LANGUAGE sql
  SET search_path TO ''
  AS $function$
  update private.webhooks w set leased_until = now() + interval '1 minute'
  where w.id in (
    select free.id from private.webhooks free
    where (free.leased_until > now()) is not true and free.id in (select d.webhook_id from private.due_deliveries d)
    for no key update skip locked
  )
  returning w.id
$function$;

CREATE OR REPLACE FUNCTION private.mute_alert (
  alert_id uuid,
  until    timestamp with time zone DEFAULT NULL::timestamp WITH time zone
)
  RETURNS public.alerts
  LANGUAGE sql
  SECURITY DEFINER
  SET search_path TO ''
  AS $function$
  select private.set_mute(alert_id, private.until_or_for_good(until))
$function$;

CREATE OR REPLACE FUNCTION private.prune_alerts()
  RETURNS integer
  LANGUAGE sql
  SECURITY DEFINER
  SET search_path TO ''
  AS $function$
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
$function$;

CREATE OR REPLACE FUNCTION private.prune_invitations()
  RETURNS void
  LANGUAGE sql
  SECURITY DEFINER
  SET search_path TO ''
  AS $function$
  -- Not at once: for a while its sender sees that it expired, and its link says so.
  delete from private.invitations i where i.expires_at < now() - interval '30 days'
$function$;

CREATE OR REPLACE FUNCTION private.queue_webhooks (
  event   public.events,
  part_of uuid
)
  RETURNS void
  LANGUAGE sql
  SET search_path TO ''
  AS $function$
  insert into private.webhook_deliveries (webhook_id, event_id, alert_id)
  select w.id, event.id, (event.data ->> 'id')::uuid
  from private.webhooks w
  where (w.organization_id is null or w.organization_id = event.organization_id) and w.disabled_at is null
    and case
      -- An opening is told once, and whoever was told of it is told of the end.
      when exists (
        select from private.webhook_deliveries d where d.webhook_id = w.id and d.alert_id = (event.data ->> 'id')::uuid
      ) then event.type = 'alert.resolved'
      -- One cause is one message: a webhook that gets the whole is spared its parts.
      else not exists (
        select from public.alerts whole
        where whole.id = queue_webhooks.part_of and (w.organization_id is null or w.organization_id = whole.organization_id)
      )
    end
$function$;

CREATE OR REPLACE FUNCTION private.release_webhook (
  id uuid
)
  RETURNS void
  LANGUAGE sql
  SET search_path TO ''
  AS $function$
  update private.webhooks w set leased_until = null where w.id = release_webhook.id
$function$;

CREATE OR REPLACE FUNCTION private.remove_webhook (
  id uuid
)
  RETURNS uuid
  LANGUAGE sql
  SET search_path TO ''
  AS $function$
  select private.set_alert('WebhookDisabled', id::text, false, null);
  delete from private.webhooks w where w.id = remove_webhook.id returning w.id
$function$;

CREATE OR REPLACE FUNCTION private.set_mute (
  alert_id uuid,
  until    timestamp with time zone
)
  RETURNS public.alerts
  LANGUAGE plpgsql
  SET search_path TO ''
  AS $function$
declare
  alert public.alerts := (select a from public.alerts a where a.id = alert_id);
begin
  if alert.id is null
    or (private.is_operator() or private.is_staff() or alert.organization_id = any (private.my_organizations())) is not true
  then
    perform private.fail(404, 'NOT_FOUND', format('There is no alert %s, or it is not yours.', alert_id));
  elsif alert.organization_id is not null then
    perform private.require_role(alert.organization_id, 'admin');
  elsif not private.is_operator() then
    perform private.fail(403, 'FORBIDDEN', 'An alert about the whole fleet is muted by a staff admin, or with the secret key.');
  end if;

  update public.alerts a set muted_until = until
  where a.kind = alert.kind and a.subject = alert.subject and a.organization_id is not distinct from alert.organization_id
    and (a.id = alert.id or a.resolved_at is null or a.muted_until > now());
  alert.muted_until := until;
  return alert;
end
$function$;

CREATE OR REPLACE FUNCTION private.settle_webhook_delivery (
  id                  uuid,
  error               text    DEFAULT NULL::text,
  status              integer DEFAULT NULL::integer,
  retry_after_seconds integer DEFAULT NULL::integer
)
  RETURNS void
  LANGUAGE plpgsql
  SET search_path TO ''
  AS $function$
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
$function$;

CREATE OR REPLACE FUNCTION private.unmute_alert (
  alert_id uuid
)
  RETURNS public.alerts
  LANGUAGE sql
  SECURITY DEFINER
  SET search_path TO ''
  AS $function$
  select private.set_mute(alert_id, null)
$function$;

CREATE OR REPLACE FUNCTION private.until_or_for_good (
  until timestamp with time zone
)
  RETURNS timestamp WITH time zone
  LANGUAGE plpgsql
  STABLE
  SET search_path TO ''
  AS $function$
declare
  -- Not infinity, which JSON and most languages cannot read as a time.
  for_good constant timestamptz := '9999-12-31T00:00:00Z';
begin
  if until <= now() then
    perform private.fail(400, 'INVALID_REQUEST', 'until: must be in the future, or be left out to mean for good.');
  end if;
  return least(until, for_good);
end
$function$;

CREATE OR REPLACE FUNCTION private.webhook_message (
  message_id uuid,
  event      public.events
)
  RETURNS jsonb
  LANGUAGE sql
  STABLE
  SET search_path TO ''
  AS $function$
  with carried as (
    select e.data, row_number() over (order by d.id <> d.message_id, d.event_id) as place
    from private.webhook_deliveries d
    join public.events e on e.id = d.event_id
    where d.message_id = webhook_message.message_id
  )
  select private.event_message(event) || case when count(*) < 2 then '{}' else jsonb_build_object(
    'data', event.data || jsonb_build_object('summary', format(
      '%s This is one of %s such alerts.', event.data ->> 'summary', to_char(count(*), 'FM999,999,999')
    )),
    -- Many receivers refuse a body over 100 kB.
    'group', jsonb_build_object('count', count(*), 'alerts', jsonb_agg(jsonb_build_object(
      'id', c.data -> 'id', 'organizationId', c.data -> 'organizationId', 'subject', c.data -> 'subject',
      'summary', left(c.data ->> 'summary', 500)
    ) order by c.place) filter (where c.place <= 100))
  ) end
  from carried c
$function$;

ALTER TABLE "private"."webhook_deliveries"
  ADD CONSTRAINT "webhook_deliveries_message_id_fkey" FOREIGN KEY (message_id) REFERENCES private.webhook_deliveries(id) ON DELETE SET NULL;

ALTER TABLE "public"."alerts"
  ADD CONSTRAINT "alerts_part_of_fkey" FOREIGN KEY (part_of) REFERENCES public.alerts(id) ON DELETE SET NULL;

CREATE VIEW "private"."due_deliveries" WITH (security_invoker=true) AS  WITH undiagnosed AS MATERIALIZED (
         SELECT a_1.kind,
            a_1.organization_id,
            min(a_1.opened_at) AS opened_at
           FROM public.alerts a_1
          WHERE ((a_1.resolved_at IS NULL) AND (a_1.diagnosis IS NULL))
          GROUP BY a_1.kind, a_1.organization_id
        )
 SELECT d.id,
    d.webhook_id,
    d.event_id,
    d.alert_id,
    d.message_id,
    e.type,
    a.kind,
    a.severity,
    (a.organization_id IS NULL) AS is_about_fleet
   FROM (((private.webhook_deliveries d
     JOIN private.webhooks w ON ((w.id = d.webhook_id)))
     JOIN public.events e ON ((e.id = d.event_id)))
     JOIN public.alerts a ON ((a.id = d.alert_id)))
  WHERE ((d.next_attempt_at <= now()) AND (w.disabled_at IS NULL) AND ((w.waits_until > now()) IS NOT TRUE) AND (NOT (EXISTS ( SELECT
           FROM private.webhook_deliveries earlier
          WHERE ((earlier.webhook_id = d.webhook_id) AND (earlier.alert_id = d.alert_id) AND (earlier.event_id < d.event_id) AND (earlier.next_attempt_at IS NOT NULL))))) AND (((a.muted_until > now()) IS NOT TRUE) OR (a.resolved_at IS NOT NULL) OR (EXISTS ( SELECT
           FROM private.webhook_deliveries carried
          WHERE ((carried.message_id = d.id) AND (carried.id <> d.id))))) AND (NOT (EXISTS ( SELECT
           FROM undiagnosed sibling
          WHERE ((d.message_id IS NULL) AND (e.type = 'alert.opened'::public.event_type) AND (sibling.kind = a.kind) AND (sibling.opened_at <= e.created_at) AND ((sibling.organization_id IS NULL) = (a.organization_id IS NULL)) AND ((w.organization_id IS NULL) OR (w.organization_id = sibling.organization_id)))))));

CREATE VIEW "private"."webhook_states" WITH (security_invoker=true) AS  SELECT w.id,
    w.organization_id,
    w.url,
    w.format,
    w.created_at,
    count(d.next_attempt_at) AS pending,
    count(d.id) FILTER (WHERE ((d.next_attempt_at IS NULL) AND (d.delivered_at IS NULL))) AS abandoned,
    max(d.delivered_at) AS last_delivered_at,
    (array_agg(d.last_error ORDER BY d.event_id DESC) FILTER (WHERE (d.attempts > 0)))[1] AS last_error,
        CASE
            WHEN (w.waits_until > now()) THEN w.waits_until
            ELSE NULL::timestamp with time zone
        END AS waits_until,
    w.disabled_at
   FROM (private.webhooks w
     LEFT JOIN private.webhook_deliveries d ON ((d.webhook_id = w.id)))
  GROUP BY w.id;

CREATE INDEX webhook_deliveries_alert_id_idx ON private.webhook_deliveries USING btree (alert_id);

CREATE INDEX webhook_deliveries_message_id_idx ON private.webhook_deliveries USING btree (message_id);

CREATE INDEX alerts_muted_idx ON public.alerts USING btree (kind, subject)
  WHERE (muted_until IS NOT NULL);

CREATE INDEX alerts_part_of_idx ON public.alerts USING btree (part_of);

CREATE INDEX alerts_resolved_at_idx ON public.alerts USING btree (resolved_at)
  WHERE (resolved_at IS NOT NULL);

CREATE INDEX events_opened_alert_idx ON public.events USING btree (((DATA ->> 'id'::text)))
  WHERE (TYPE = 'alert.opened'::public.event_type);

CREATE TRIGGER alerts_inherit_a_mute
  BEFORE INSERT ON public.alerts
  FOR EACH ROW
  EXECUTE FUNCTION private.inherit_mute();

COMMENT ON COLUMN "private"."webhook_deliveries"."message_id" IS 'The delivery whose request carries this one, which may be itself. Fixed at the first attempt, so that a retry says the same.';

COMMENT ON COLUMN "private"."webhooks"."disabled_at" IS 'When the receiver answered 410 Gone.';

COMMENT ON COLUMN "private"."webhooks"."leased_until" IS 'One run at a time sends to a receiver, so that order and pace hold.';

COMMENT ON COLUMN "private"."webhooks"."waits_until" IS 'The receiver asked for nothing to be sent before this.';

COMMENT ON COLUMN "public"."alerts"."muted_until" IS 'Until then no webhook hears of it, or of its next openings.';

COMMENT ON COLUMN "public"."alerts"."part_of" IS 'The wider alert that covers this one: an organization''s, or the fleet''s.';

COMMENT ON FUNCTION "private"."claim_webhook_deliveries"(integer, uuid) IS 'Takes the most urgent messages that are due. Unless settled, each is due again in 1, 2, 4 and at most 60 minutes.';

COMMENT ON FUNCTION "private"."disable_webhook"(uuid) IS 'Stops sending to a webhook, and tells staff and the other webhooks.';

COMMENT ON FUNCTION "private"."group_deliveries"(uuid) IS 'Gives each new delivery its message: one for all alerts of a kind that are due together, if they are many.';

COMMENT ON FUNCTION "private"."lease_webhooks"() IS 'Takes the webhooks that have something due and that no other run is sending to, for a minute.';

COMMENT ON FUNCTION "private"."prune_alerts"() IS 'Deletes old events, and alerts that resolved long ago. Says how many alerts.';

COMMENT ON FUNCTION "private"."prune_invitations"() IS 'Deletes the invitations that expired a month ago, and with them a stranger''s address.';

COMMENT ON FUNCTION "private"."queue_webhooks"(public.events, uuid) IS 'Queues an alert''s event for the webhooks that should hear of it.';

COMMENT ON FUNCTION "private"."set_mute"(uuid, timestamp with time zone) IS 'Sets the mute of every opening of an alert, for an admin of its organization.';

COMMENT ON FUNCTION "private"."settle_webhook_delivery"(uuid, text, integer, integer) IS 'Records how an attempt went. No error means delivered. A receiver that asks for a wait gets nothing meanwhile.';

COMMENT ON FUNCTION "private"."until_or_for_good"(timestamp with time zone) IS 'When a pause or a mute ends.';

COMMENT ON FUNCTION "private"."webhook_message"(uuid, public.events) IS 'An event as a webhook gets it, with the other alerts that its message carries.';

COMMENT ON VIEW "private"."due_deliveries" IS 'The deliveries that may be sent now.';

COMMENT ON VIEW "private"."webhook_states" IS 'Each webhook, without its secret, and how the last week''s deliveries went.';

REVOKE ALL ON FUNCTION "private"."claim_webhook_deliveries"(integer, uuid) FROM PUBLIC;

GRANT EXECUTE ON FUNCTION "private"."claim_webhook_deliveries"(integer, uuid) TO "service_role";

REVOKE ALL ON FUNCTION "private"."disable_webhook"(uuid) FROM PUBLIC;

GRANT EXECUTE ON FUNCTION "private"."disable_webhook"(uuid) TO "service_role";

REVOKE ALL ON FUNCTION "private"."group_deliveries"(uuid) FROM PUBLIC;

GRANT EXECUTE ON FUNCTION "private"."group_deliveries"(uuid) TO "service_role";

REVOKE ALL ON FUNCTION "private"."inherit_mute"() FROM PUBLIC;

REVOKE ALL ON FUNCTION "private"."lease_webhooks"() FROM PUBLIC;

GRANT EXECUTE ON FUNCTION "private"."lease_webhooks"() TO "service_role";

REVOKE ALL ON FUNCTION "private"."mute_alert"(uuid, timestamp WITH time zone) FROM PUBLIC;

GRANT EXECUTE ON FUNCTION "private"."mute_alert"(uuid, timestamp WITH time zone) TO "authenticated", "service_role";

REVOKE ALL ON FUNCTION "private"."prune_alerts"() FROM PUBLIC;

GRANT EXECUTE ON FUNCTION "private"."prune_alerts"() TO "service_role";

REVOKE ALL ON FUNCTION "private"."prune_invitations"() FROM PUBLIC;

GRANT EXECUTE ON FUNCTION "private"."prune_invitations"() TO "service_role";

REVOKE ALL ON FUNCTION "private"."queue_webhooks"(public.events, uuid) FROM PUBLIC;

REVOKE ALL ON FUNCTION "private"."release_webhook"(uuid) FROM PUBLIC;

GRANT EXECUTE ON FUNCTION "private"."release_webhook"(uuid) TO "service_role";

REVOKE ALL ON FUNCTION "private"."set_mute"(uuid, timestamp WITH time zone) FROM PUBLIC;

REVOKE ALL ON FUNCTION "private"."settle_webhook_delivery"(uuid, text, integer, integer) FROM PUBLIC;

GRANT EXECUTE ON FUNCTION "private"."settle_webhook_delivery"(uuid, text, integer, integer) TO "service_role";

REVOKE ALL ON FUNCTION "private"."unmute_alert"(uuid) FROM PUBLIC;

GRANT EXECUTE ON FUNCTION "private"."unmute_alert"(uuid) TO "authenticated", "service_role";

REVOKE ALL ON FUNCTION "private"."until_or_for_good"(timestamp WITH time zone) FROM PUBLIC;

REVOKE ALL ON FUNCTION "private"."webhook_message"(uuid, public.events) FROM PUBLIC;

GRANT EXECUTE ON FUNCTION "private"."webhook_message"(uuid, public.events) TO "service_role";

REVOKE ALL ("disabled_at") ON TABLE "private"."webhooks" FROM "service_role";

GRANT UPDATE ("disabled_at") ON TABLE "private"."webhooks" TO "service_role";

REVOKE ALL ("leased_until") ON TABLE "private"."webhooks" FROM "service_role";

GRANT UPDATE ("leased_until") ON TABLE "private"."webhooks" TO "service_role";

REVOKE ALL ("waits_until") ON TABLE "private"."webhooks" FROM "service_role";

GRANT UPDATE ("waits_until") ON TABLE "private"."webhooks" TO "service_role";

REVOKE ALL ("part_of") ON TABLE "public"."alerts" FROM "service_role";

GRANT UPDATE ("part_of") ON TABLE "public"."alerts" TO "service_role";

GRANT SELECT ON TABLE "private"."due_deliveries" TO "service_role";

GRANT SELECT ON TABLE "private"."webhook_states" TO "service_role";

insert into private.settings (name, value, description) values
  ('alert_retention_days', '90', 'A resolved alert is deleted after this many days.'),
  ('webhook_group_from', '3', 'This many alerts of one kind that are due together go as one message. 0 turns it off.');
