-- A cursor over created_at would miss rows that commit late or arrive with old times. This misses none,
-- since a batch's keys commit with its rows. Each reader has rows of its own, so none waits for another.
create table private.shipping_outbox (
  id bigint generated always as identity primary key,
  queued_at timestamptz not null default clock_timestamp(),
  period tstzrange not null,
  size integer not null,
  times timestamptz[] storage external not null, -- random keys are not worth compressing
  ids uuid[] storage external not null,
  reader text not null default 'clickhouse',
  sent integer not null default 0
);
comment on table private.shipping_outbox is 'The keys of each batch that ClickHouse, or a Kafka topic, has not acknowledged yet.';
comment on column private.shipping_outbox.reader is 'clickhouse, or the reader of a row of published_topics.';
comment on column private.shipping_outbox.sent is 'How many of the first keys are acknowledged, when a batch was too large for one shipment.';

create index shipping_outbox_reader_id_idx on private.shipping_outbox (reader, id);

alter table private.shipping_outbox enable row level security;
grant select, update (sent), delete on private.shipping_outbox to service_role;

create function private.queue_for_shipping(stored private.stored_log[]) returns void
language plpgsql set search_path = '' as $$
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
$$;
comment on function private.queue_for_shipping is 'Notes new rows for each reader that is on.';

create function private.reset_outbox(reader text) returns void
language plpgsql set search_path = '' set lock_timeout = '2s' as $$
begin
  perform pg_advisory_xact_lock(hashtextextended('reviewops.shipping_outbox', 0));
  delete from private.shipping_outbox o where o.reader = reset_outbox.reader;
end
$$;
comment on function private.reset_outbox is 'The first step in turning a reader on or off. After it, each batch has either committed, or will see the change.';

revoke all on function private.queue_for_shipping, private.reset_outbox from public;
grant execute on function private.reset_outbox to service_role;
