-- Every column merges by sum, minimum, maximum or union, so the order of arrival changes nothing.
create table private.activity (
  account_id uuid not null references public.platform_accounts on delete cascade,
  operation_type text not null,
  first_at timestamptz not null,
  last_at timestamptz not null,
  busy tstzmultirange not null,
  succeeded integer not null,
  failed integer not null,
  retried integer not null,
  timed integer not null,
  log_ms float8 not null,
  log_ms_squares float8 not null,
  slowest_ms integer,
  counted integer not null,
  empty integer not null,
  items bigint not null,
  log_items float8 not null,
  log_items_squares float8 not null,
  empty_fields jsonb,
  id bigint generated always as identity,
  primary key (account_id, operation_type, first_at, id)
);
comment on table private.activity is 'What an account''s operation did: by the minute for its last two hours, and by the hour before.';
comment on column private.activity.busy is 'The three minutes after each entry. What lies between is a gap.';
comment on column private.activity.failed is 'Failures that were not to be tried again. The others are "retried".';
comment on column private.activity.log_ms is 'The sum of ln(1 + duration) over the "timed" successes.';
comment on column private.activity.log_items is 'The sum of ln(5 + items) over the "counted" successes. The 5 keeps a step from 1 to 0 small.';
comment on column private.activity.empty_fields is 'For each field, how many successes lacked it.';

alter table private.activity enable row level security;

create policy "Whoever reads an account reads its activity" on private.activity
for select to authenticated using (exists (select from public.platform_accounts a where a.id = account_id));

revoke all on sequence private.activity_id_seq from anon, authenticated, service_role;
grant select on private.activity to authenticated;
grant select, insert, delete on private.activity to service_role;

create function private.add_counts(counts jsonb[]) returns jsonb
language plpgsql immutable strict set search_path = '' as $$
begin
  return (
    select jsonb_object_agg(f.key, f.total)
    from (select e.key, sum(e.value::integer) as total from unnest(counts) c, jsonb_each(c) e group by 1) f
  );
end
$$;
comment on function private.add_counts is 'Adds up objects of counts, key by key.';

create function private.merge_activity(parts private.activity[], unit interval, minutes_from timestamptz default 'infinity')
returns private.activity[]
language plpgsql immutable set search_path = '' set plan_cache_mode = force_generic_plan as $$
begin
  return array(
    select row(
      p.account_id, p.operation_type, min(p.first_at), max(p.last_at), range_agg(p.busy),
      sum(p.succeeded), sum(p.failed), sum(p.retried), sum(p.timed), sum(p.log_ms), sum(p.log_ms_squares), max(p.slowest_ms),
      sum(p.counted), sum(p.empty), sum(p.items), sum(p.log_items), sum(p.log_items_squares),
      case when count(p.empty_fields) > 1 then private.add_counts(array_agg(p.empty_fields))
        else (array_agg(p.empty_fields) filter (where p.empty_fields is not null))[1]
      end,
      min(p.id)
    )::private.activity
    from unnest(parts) p
    group by date_bin(case when p.first_at >= minutes_from then '1 minute' else unit end, p.first_at, '2000-01-01Z'),
      p.account_id, p.operation_type
    order by min(p.first_at)
  );
end
$$;
comment on function private.merge_activity is 'One row for each unit of time, or for each minute from a time on, oldest first.';

revoke all on function private.add_counts, private.merge_activity from public;
grant execute on function private.add_counts, private.merge_activity to authenticated, service_role;
