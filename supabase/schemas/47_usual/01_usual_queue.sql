-- Ingest appends one row a batch and no more. A cursor over created_at would miss entries that arrive late.
create table private.usual_queue (
  id bigint generated always as identity primary key,
  queued_at timestamptz not null default now(),
  not_before timestamptz not null default '-infinity',
  times timestamptz[] storage external not null, -- random keys are not worth compressing
  ids uuid[] storage external not null
);
comment on table private.usual_queue is 'The keys of the entries that private.activity does not count yet.';
comment on column private.usual_queue.not_before is 'Entries from a clock that is far ahead wait for their time, so that they hide no silence.';

alter table private.usual_queue enable row level security;
revoke all on sequence private.usual_queue_id_seq from anon, authenticated, service_role;
grant select, insert, delete on private.usual_queue to service_role;

create function private.queue_for_usual(stored private.stored_log[]) returns void
language plpgsql set search_path = '' as $$
declare
  queued bigint;
begin
  insert into private.usual_queue (times, ids)
  select array_agg(s.created_at), array_agg(s.id) from unnest(stored) s having count(*) > 0
  returning id into queued;

  -- In a project that never evaluates its alerts, the queue keeps only what the usual would.
  if queued % 100 = 0 then
    delete from private.usual_queue q
    where q.id in (select o.id from private.usual_queue o order by o.id limit 200) and q.queued_at < now() - interval '21 days';
  end if;
end
$$;
comment on function private.queue_for_usual is 'Notes new rows for the next evaluation of the alerts.';

revoke all on function private.queue_for_usual from public;
