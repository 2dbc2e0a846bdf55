-- APPROVED-DESTRUCTIVE: the outbox has one row for each batch that waits, so its index is built in a moment.
SET local check_function_bodies = off;

CREATE TABLE "private"."published_topics" (
  "topic"            text                     NOT NULL,
  "reader"           text                     GENERATED ALWAYS AS (('kafka:'::text || topic)) STORED NOT NULL,
  "target"           text                     NOT NULL,
  "started_at"       timestamp with time zone NOT NULL DEFAULT clock_timestamp(),
  "history_until"    timestamp with time zone,
  "after_created_at" timestamp with time zone NOT NULL DEFAULT '-infinity'::timestamp WITH time zone,
  "after_id"         uuid                     NOT NULL DEFAULT '00000000-0000-0000-0000-000000000000'::uuid,
  "history_moved_at" timestamp with time zone NOT NULL DEFAULT now(),
  CONSTRAINT "published_topics_have_kafka_names" CHECK ((topic ~ '^[a-zA-Z0-9._-]{1,249}$'::text)),
  CONSTRAINT "published_topics_pkey" PRIMARY KEY (topic)
);

ALTER TABLE "private"."published_topics"
  ENABLE ROW LEVEL SECURITY;

ALTER TABLE "private"."shipping_outbox"
  ADD COLUMN "reader" text NOT NULL DEFAULT 'clickhouse'::text;

ALTER TABLE "private"."shipping_outbox"
  ADD COLUMN "sent" integer NOT NULL DEFAULT 0;

CREATE OR REPLACE FUNCTION private.acknowledge_outbox (
  receipt jsonb
)
  RETURNS void
  LANGUAGE sql
  SET search_path TO ''
  AS $function$
  delete from private.shipping_outbox o
  where o.id = any (array(select jsonb_array_elements_text(receipt -> 'batches')::bigint));

  update private.shipping_outbox o set sent = (receipt ->> 'sent')::integer
  where o.id = (receipt ->> 'last')::bigint and o.sent < (receipt ->> 'sent')::integer;
$function$;

CREATE OR REPLACE FUNCTION private.acknowledge_shipment (
  receipt jsonb
)
  RETURNS void
  LANGUAGE sql
  SET search_path TO ''
  AS $function$
  select private.acknowledge_outbox(receipt);

  -- Forwards only, since two shippers may acknowledge in either order.
  update private.shipping_gaps g
  set after_created_at = (receipt ->> 'time')::timestamptz, after_id = (receipt ->> 'id')::uuid
  where g.id = (receipt ->> 'gap')::bigint
    and (g.after_created_at, g.after_id) < ((receipt ->> 'time')::timestamptz, (receipt ->> 'id')::uuid);

  -- A partition that was dropped just as shipping began also reads as finished, and is not.
  delete from private.shipping_gaps g
  using private.log_partitions p
  where g.id = (receipt ->> 'gap')::bigint and (receipt ->> 'closed')::boolean
    and (p.month, p.status) = (g.month, g.status) and p.state <> 'archived';
$function$;

CREATE OR REPLACE FUNCTION private.clickhouse_coverage (
  period tstzrange,
  OUT    has_live_rows boolean,
  OUT    has_all_rows boolean
)
  RETURNS record
  LANGUAGE plpgsql
  STABLE
  SECURITY DEFINER
  SET search_path TO ''
  SET "TimeZone" TO 'UTC'
  AS $function$
#variable_conflict use_variable
declare
  due timestamptz := now() - make_interval(secs => private.setting('clickhouse_max_lag_seconds')::float8);
begin
  if not private.setting('clickhouse_serves_reads')::boolean or not exists (select from private.shipping) then
    return;
  end if;
  select count(*) filter (where p.state <> 'archived') = 0, count(*) = 0 into has_live_rows, has_all_rows
  from private.shipping_gaps g
  join private.log_partitions p using (month, status)
  where tstzrange(g.month, g.month + interval '1 month') && period;
  if exists (select from private.shipping_outbox o where o.reader = 'clickhouse' and o.queued_at <= due and o.period && period) then
    has_live_rows := false;
    has_all_rows := false;
  end if;
end
$function$;

CREATE OR REPLACE FUNCTION private.has_unshipped_logs (
  month  date,
  status public.operation_status
)
  RETURNS boolean
  LANGUAGE sql
  STABLE
  SET search_path TO ''
  AS $function$
  select
    exists (
      select from private.shipping_gaps g where (g.month, g.status) = (has_unshipped_logs.month, has_unshipped_logs.status)
    )
    or exists (
      select from private.shipping_outbox o
      where o.period && tstzrange(month::timestamp at time zone 'UTC', (month + interval '1 month') at time zone 'UTC')
    )
    or exists (
      select from private.published_topics t
      where t.history_until >= month::timestamp at time zone 'UTC' and t.after_created_at < (month + interval '1 month') at time zone 'UTC'
    )
$function$;

CREATE OR REPLACE FUNCTION private.next_shipment (
  target    uuid,
  max_bytes integer,
  OUT       lines text,
  OUT       size integer,
  OUT       more boolean,
  OUT       receipt jsonb
)
  RETURNS record
  LANGUAGE plpgsql
  STABLE
  SET search_path TO ''
  SET "TimeZone" TO 'UTC'
  SET plan_cache_mode TO 'force_generic_plan'
  AS $function$
declare
  page_size constant integer := 20000;
  pieces text[];
  bytes bigint;
  gap private.shipping_gaps;
  gap_rows integer := 0;
  log record;
begin
  if not exists (select from private.shipping s where s.target = next_shipment.target) then
    perform private.fail(409, 'SHIPPING_TARGET_CHANGED', 'Shipping was turned off, or pointed at another table.');
  end if;

  -- New rows first, so that a long backfill does not make them late.
  select o.lines, o.bytes, o.receipt into pieces, bytes, receipt from private.read_outbox('clickhouse', max_bytes) o;

  -- Then the newest partition that was there before shipping began.
  select g.* into gap
  from private.shipping_gaps g
  join private.log_partitions p using (month, status)
  where p.state <> 'archived'
  order by g.month desc, g.status
  limit 1;
  gap.after_created_at := greatest(gap.after_created_at, gap.month);
  for log in
    select s.* from private.shipping_lines s
    where s.status = gap.status and s.created_at >= gap.after_created_at and s.created_at < gap.month + interval '1 month'
      and (s.created_at, s.id) > (gap.after_created_at, gap.after_id)
    order by s.created_at, s.id
    limit page_size
  loop
    exit when bytes >= max_bytes;
    pieces := pieces || log.line;
    bytes := bytes + octet_length(log.line);
    gap_rows := gap_rows + 1;
    gap.after_created_at := log.created_at;
    gap.after_id := log.id;
  end loop;

  lines := array_to_string(pieces, E'\n');
  size := cardinality(pieces);
  more := gap.id is not null or bytes >= max_bytes
    or exists (select from private.shipping_outbox o where o.reader = 'clickhouse' and o.id > (receipt ->> 'last')::bigint);
  receipt := receipt || jsonb_build_object(
    'gap', gap.id, 'closed', bytes < max_bytes and gap_rows < page_size, 'time', gap.after_created_at, 'id', gap.after_id
  );
end
$function$;

CREATE OR REPLACE FUNCTION private.queue_for_shipping (
  stored private.stored_log[]
)
  RETURNS void
  LANGUAGE plpgsql
  SET search_path TO ''
  AS $function$
begin
  perform pg_advisory_xact_lock_shared(hashtextextended('reviewops.shipping_outbox', 0));
  if cardinality(stored) > 0 and (exists (select from private.shipping) or exists (select from private.published_topics)) then
    insert into private.shipping_outbox (period, size, times, ids, reader)
    select batch.*, readers.reader
    from (
      select tstzrange(min(s.created_at), max(s.created_at), '[]'), count(*), array_agg(s.created_at), array_agg(s.id)
      from unnest(stored) s
    ) batch,
    (select 'clickhouse' from private.shipping union all select t.reader from private.published_topics t) readers (reader);
  end if;
end
$function$;

CREATE OR REPLACE FUNCTION private.read_outbox (
  reader    text,
  max_bytes integer,
  OUT       lines text[],
  OUT       bytes bigint,
  OUT       receipt jsonb
)
  RETURNS record
  LANGUAGE plpgsql
  STABLE
  SET search_path TO ''
  SET "TimeZone" TO 'UTC'
  SET plan_cache_mode TO 'force_generic_plan'
  SET jit TO 'off'
  AS $function$
declare
  batch private.shipping_outbox;
  whole bigint[] := '{}';
  line text;
begin
  lines := '{}';
  bytes := 0;
  for batch in select * from private.shipping_outbox o where o.reader = read_outbox.reader order by o.id limit 5000 loop
    for line in
      select case
        when reader = 'clickhouse' then (select s.line from private.shipping_lines s where (s.created_at, s.id) = (k.created_at, k.id) limit 1)
        else (select p.line from private.published_lines p where (p.created_at, p.id) = (k.created_at, k.id) limit 1)
      end
      from unnest(batch.times[batch.sent + 1:], batch.ids[batch.sent + 1:]) k (created_at, id)
    loop
      batch.sent := batch.sent + 1;
      continue when line is null; -- the database's owner has deleted it
      lines := lines || line;
      bytes := bytes + octet_length(line);
      exit when bytes >= max_bytes;
    end loop;
    if batch.sent = batch.size then
      whole := whole || batch.id;
    end if;
    exit when bytes >= max_bytes;
  end loop;
  receipt := jsonb_build_object('batches', whole, 'last', batch.id, 'sent', batch.sent);
end
$function$;

CREATE OR REPLACE FUNCTION private.reset_outbox (
  reader text
)
  RETURNS void
  LANGUAGE plpgsql
  SET search_path TO ''
  SET lock_timeout TO '2s'
  AS $function$
begin
  perform pg_advisory_xact_lock(hashtextextended('reviewops.shipping_outbox', 0));
  delete from private.shipping_outbox o where o.reader = reset_outbox.reader;
end
$function$;

CREATE OR REPLACE FUNCTION private.set_shipping_target (
  target uuid
)
  RETURNS void
  LANGUAGE plpgsql
  SET search_path TO ''
  SET lock_timeout TO '2s'
  AS $function$
begin
  if target is not distinct from (select s.target from private.shipping s) then
    return;
  end if;

  perform private.reset_outbox('clickhouse');
  delete from private.shipping where true;
  delete from private.shipping_gaps where true;
  if target is not null then
    insert into private.shipping (target) values (target);
    insert into private.shipping_gaps (month, status) select p.month, p.status from private.log_partitions p;
  end if;
end
$function$;

CREATE OR REPLACE FUNCTION public.acknowledge_publication (
  receipt jsonb
)
  RETURNS void
  LANGUAGE sql
  SET search_path TO ''
  AS $function$
  select private.acknowledge_outbox(receipt);

  -- Forwards only, since two publishers may acknowledge in either order.
  update private.published_topics t
  set after_created_at = (receipt ->> 'time')::timestamptz, after_id = (receipt ->> 'id')::uuid, history_moved_at = now(),
    history_until = case when not (receipt ->> 'closed')::boolean then t.history_until end
  where (t.topic, t.started_at) = (receipt ->> 'topic', (receipt ->> 'started')::timestamptz)
    and (t.after_created_at, t.after_id) <= ((receipt ->> 'time')::timestamptz, (receipt ->> 'id')::uuid);
$function$;

REVOKE ALL ON FUNCTION "public"."acknowledge_publication"(jsonb) FROM PUBLIC, "anon", "authenticated";

CREATE OR REPLACE FUNCTION public.next_publication (
  topic     text,
  target    text,
  max_bytes integer,
  OUT       lines text,
  OUT       receipt jsonb
)
  RETURNS record
  LANGUAGE plpgsql
  STABLE
  SET search_path TO ''
  SET "TimeZone" TO 'UTC'
  SET jit TO 'off'
  AS $function$
#variable_conflict use_variable
declare
  page_size constant integer := 20000;
  state private.published_topics;
  pieces text[] := '{}';
  bytes bigint := 0;
  log record;
begin
  select * into state from private.published_topics t where (t.topic, t.target) = (topic, target);
  if not found then
    perform private.fail(409, 'SHIPPING_TARGET_CHANGED', 'Publishing to this topic was turned off, or begun on another topic of its name.');
  end if;

  if state.history_until is null then
    select array_to_string(o.lines, E'\n'), o.receipt into lines, receipt from private.read_outbox(state.reader, max_bytes) o;
    return;
  end if;

  -- The rows from before publishing began go first, oldest first, as a stream's readers expect.
  for log in
    select p.* from private.published_lines p
    where p.created_at between state.after_created_at and state.history_until
      and (p.created_at, p.id) > (state.after_created_at, state.after_id)
    order by p.created_at, p.id
    limit page_size
  loop
    pieces := pieces || log.line;
    bytes := bytes + octet_length(log.line);
    state.after_created_at := log.created_at;
    state.after_id := log.id;
    exit when bytes >= max_bytes;
  end loop;
  lines := array_to_string(pieces, E'\n');
  receipt := jsonb_build_object(
    'topic', topic, 'started', state.started_at, 'time', state.after_created_at, 'id', state.after_id,
    'closed', bytes < max_bytes and cardinality(pieces) < page_size
  );
end
$function$;

REVOKE ALL ON FUNCTION "public"."next_publication"(text, text, integer) FROM PUBLIC, "anon", "authenticated";

CREATE OR REPLACE FUNCTION public.publishing_status()
  RETURNS TABLE (
    topic              text,
    queued_rows        bigint,
    lag_seconds        integer,
    is_copying_history boolean
  )
  LANGUAGE sql
  STABLE
  SET search_path TO ''
  AS $function$
  select
    t.topic, coalesce(sum(o.size - o.sent), 0),
    greatest(extract(epoch from now() - least(min(o.queued_at), case when t.history_until is not null then t.history_moved_at end)), 0)::integer,
    t.history_until is not null
  from private.published_topics t
  left join private.shipping_outbox o on o.reader = t.reader
  group by t.topic
  order by t.topic
$function$;

REVOKE ALL ON FUNCTION "public"."publishing_status"() FROM PUBLIC, "anon", "authenticated";

CREATE OR REPLACE FUNCTION public.set_published_topic (
  topic  text,
  target text
)
  RETURNS void
  LANGUAGE plpgsql
  SET search_path TO ''
  AS $function$
#variable_conflict use_variable
begin
  if target is not distinct from (select t.target from private.published_topics t where t.topic = topic) then
    return;
  end if;

  perform private.reset_outbox('kafka:' || topic);
  delete from private.published_topics t where t.topic = topic;
  if target is not null then
    insert into private.published_topics (topic, target, history_until)
    values (topic, target, (select max(l.created_at) from public.operation_logs l));
  end if;
end
$function$;

REVOKE ALL ON FUNCTION "public"."set_published_topic"(text, text) FROM PUBLIC, "anon", "authenticated";

CREATE OR REPLACE FUNCTION public.shipping_status (
  OUT target uuid,
  OUT serves_reads boolean,
  OUT queued_rows bigint,
  OUT lag_seconds integer,
  OUT last_error text,
  OUT gaps jsonb
)
  RETURNS record
  LANGUAGE sql
  STABLE
  SET search_path TO ''
  AS $function$
  select
    (select s.target from private.shipping s),
    private.setting('clickhouse_serves_reads')::boolean,
    coalesce(sum(o.size - o.sent), 0),
    greatest(extract(epoch from now() - min(o.queued_at)), 0)::integer,
    (
      select r.results #>> '{shipping,error}' from private.maintenance_runs r
      where r.results ? 'shipping' order by r.id desc limit 1
    ),
    (
      select coalesce(jsonb_agg(jsonb_build_object(
        'id', g.id, 'month', to_char(g.month, 'YYYY-MM'), 'status', g.status,
        'archived', p.state = 'archived', 'files_loaded', g.files_loaded
      ) order by g.month desc, g.status), '[]')
      from private.shipping_gaps g
      join private.log_partitions p using (month, status)
      where p.state <> 'archived' or private.retention_end(g.month, 'archive_retention_days') > now()
    )
  from private.shipping_outbox o
  where o.reader = 'clickhouse'
$function$;

CREATE VIEW "private"."published_lines" WITH (security_invoker=true) AS  SELECT created_at,
    id,
    status,
    (to_json(l.*))::text AS line
   FROM public.operation_logs l;

CREATE INDEX shipping_outbox_reader_id_idx ON private.shipping_outbox USING btree (reader, id);

COMMENT ON COLUMN "private"."published_topics"."history_until" IS 'The newest row that was stored when publishing began. Null once all up to it are published.';

COMMENT ON COLUMN "private"."published_topics"."target" IS 'Kafka''s id of the topic. Another id means an empty topic.';

COMMENT ON COLUMN "private"."shipping_outbox"."reader" IS 'clickhouse, or the reader of a row of published_topics.';

COMMENT ON COLUMN "private"."shipping_outbox"."sent" IS 'How many of the first keys are acknowledged, when a batch was too large for one shipment.';

COMMENT ON FUNCTION "private"."acknowledge_outbox"(jsonb) IS 'Lets go of the rows that read_outbox gave. Safe to repeat.';

COMMENT ON FUNCTION "private"."has_unshipped_logs"(date, public.operation_status) IS 'True while ClickHouse or a Kafka topic still needs rows of this partition, which must then not be dropped.';

COMMENT ON FUNCTION "private"."queue_for_shipping"(private.stored_log[]) IS 'Notes new rows for each reader that is on.';

COMMENT ON FUNCTION "private"."read_outbox"(text, integer) IS 'The rows that have waited longest for a reader, up to max_bytes and one row. They come again until the receipt is acknowledged.';

COMMENT ON FUNCTION "private"."reset_outbox"(text) IS 'The first step in turning a reader on or off. After it, each batch has either committed, or will see the change.';

COMMENT ON FUNCTION "public"."acknowledge_publication"(jsonb) IS 'Records that Kafka has stored what next_publication gave. Safe to repeat. For the secret key only.';

COMMENT ON FUNCTION "public"."next_publication"(text, text, integer) IS 'About max_bytes of rows that a topic lacks. They come again until the receipt is acknowledged. For the secret key only.';

COMMENT ON FUNCTION "public"."publishing_status"() IS 'How many new rows wait for each Kafka topic, and for how long it has been behind. For the secret key only.';

COMMENT ON FUNCTION "public"."set_published_topic"(text, text) IS 'Starts publishing afresh when the topic is a new one. A null target turns it off. For the secret key only.';

COMMENT ON TABLE "private"."published_topics" IS 'Each Kafka topic that stored entries are published to, and how far the rows from before it began have come.';

COMMENT ON TABLE "private"."shipping_outbox" IS 'The keys of each batch that ClickHouse, or a Kafka topic, has not acknowledged yet.';

COMMENT ON VIEW "private"."published_lines" IS 'Each log as JSON, with every column, for the Kafka publisher.';

REVOKE ALL ON FUNCTION "private"."acknowledge_outbox"(jsonb) FROM PUBLIC;

GRANT EXECUTE ON FUNCTION "private"."acknowledge_outbox"(jsonb) TO "service_role";

REVOKE ALL ON FUNCTION "private"."read_outbox"(text, integer) FROM PUBLIC;

GRANT EXECUTE ON FUNCTION "private"."read_outbox"(text, integer) TO "service_role";

REVOKE ALL ON FUNCTION "private"."reset_outbox"(text) FROM PUBLIC;

GRANT EXECUTE ON FUNCTION "private"."reset_outbox"(text) TO "service_role";

GRANT EXECUTE ON FUNCTION "public"."acknowledge_publication"(jsonb) TO "service_role";

GRANT EXECUTE ON FUNCTION "public"."next_publication"(text, text, integer) TO "service_role";

GRANT EXECUTE ON FUNCTION "public"."publishing_status"() TO "service_role";

GRANT EXECUTE ON FUNCTION "public"."set_published_topic"(text, text) TO "service_role";

GRANT DELETE, INSERT, SELECT, UPDATE ON TABLE "private"."published_topics" TO "service_role";

REVOKE ALL ("sent") ON TABLE "private"."shipping_outbox" FROM "service_role";

GRANT UPDATE ("sent") ON TABLE "private"."shipping_outbox" TO "service_role";

GRANT SELECT ON TABLE "private"."published_lines" TO "service_role";
