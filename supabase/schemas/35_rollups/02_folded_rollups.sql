-- Four narrow summaries instead of one wide one, which would have nearly a row per log.
--   operation: by platform and operation type
--   proxy:     by platform and proxy ('' for none)
--   error:     failures only, by platform, operation type and error type, with no latency sketch
--   field:     successes only, by platform, operation type and each field that was empty, with only a total
create type private.rollup_dimension as enum ('operation', 'proxy', 'error', 'field');

create function private.whole_fleet() returns uuid
language sql immutable set search_path = '' as $$ select '00000000-0000-0000-0000-000000000000'::uuid $$;
comment on function private.whole_fleet is 'The owner of the rollups that count every organization.';

create table private.folded_rollups (
  dimension private.rollup_dimension not null,
  grain interval not null,
  starts_at timestamptz not null,
  platform text not null,
  operation_type text not null,
  value text not null,
  total bigint not null,
  failed bigint not null,
  retries bigint not null,
  timed bigint not null,
  duration_sum_ms bigint not null,
  sketch numeric not null,
  counted_runs bigint not null default 0,
  empty_runs bigint not null default 0,
  item_count bigint not null default 0,
  retried bigint not null default 0,
  owner uuid not null,
  primary key (owner, dimension, grain, starts_at, platform, operation_type, value)
) with (toast_tuple_target = 3000); -- a sketch is rewritten by every fold, so only a very wide one is compressed
comment on table private.folded_rollups is 'Totals that outlive the rows. They lack what still waits in unfolded_logs, so read log_rollups or log_summaries.';
comment on column private.folded_rollups.owner is 'whole_fleet(), or an organization, for its busy days.';
comment on column private.folded_rollups.grain is 'The length of the period. Zero is all time, for counters, and starts at -infinity.';
comment on column private.folded_rollups.value is 'The proxy, the error type or the field, by dimension. Past a period''s limit, (other).';
comment on column private.folded_rollups.timed is 'How many of the entries had a duration.';
comment on column private.folded_rollups.retried is 'How many of the failures were to be tried again.';
comment on column private.folded_rollups.counted_runs is 'How many of the successes had an item count. What a failure brought back is no yield.';

alter table private.folded_rollups enable row level security;

create policy "Staff read the rollups" on private.folded_rollups
for select to authenticated using ((select private.is_staff()));

grant select on private.folded_rollups to authenticated, service_role;

create function private.rollup_grains(dimension private.rollup_dimension, since timestamptz default null)
returns interval[]
language plpgsql stable set search_path = '' as $$
begin
  -- Operations are asked for most. With these steps, any month is about 25 periods and a few raw minutes.
  return case
    when dimension <> 'operation' then '{1 hour, 1 day}'
    -- Maintenance deletes the ten-minute rollups after 41 days.
    when since < now() - interval '40 days' then '{1 hour, 6 hours, 1 day, 5 days}'
    else '{10 minutes, 1 hour, 6 hours, 1 day, 5 days}'
  end;
end
$$;
comment on function private.rollup_grains is 'The grains that a dimension has from this time on, finest first.';

revoke all on function private.whole_fleet, private.rollup_grains from public;
grant execute on function private.whole_fleet, private.rollup_grains to authenticated, service_role;
