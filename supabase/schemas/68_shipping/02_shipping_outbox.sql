-- A cursor over created_at would miss rows that commit late or arrive with old times. This misses none,
-- since a batch's keys commit with its rows.
create table private.shipping_outbox (
  id bigint generated always as identity primary key,
  queued_at timestamptz not null default clock_timestamp(),
  period tstzrange not null,
  size integer not null,
  times timestamptz[] storage external not null, -- random keys are not worth compressing
  ids uuid[] storage external not null
);
comment on table private.shipping_outbox is 'The keys of each batch that ClickHouse has not acknowledged yet.';

alter table private.shipping_outbox enable row level security;
grant select, delete on private.shipping_outbox to service_role;

create function private.queue_for_shipping(stored private.stored_log[]) returns void
language plpgsql set search_path = '' as $$
begin
  if cardinality(stored) > 0 and exists (select from private.shipping) then
    insert into private.shipping_outbox (period, size, times, ids)
    select tstzrange(min(s.created_at), max(s.created_at), '[]'), count(*), array_agg(s.created_at), array_agg(s.id)
    from unnest(stored) s;
  end if;
end
$$;
comment on function private.queue_for_shipping is 'Notes new rows for ClickHouse, when shipping is on. The caller holds the ingest lock.';

revoke all on function private.queue_for_shipping from public;
