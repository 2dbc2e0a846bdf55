-- Definer: every read that may go to ClickHouse needs this, and it says nothing about any organization.
create function private.clickhouse_coverage(period tstzrange, out has_live_rows boolean, out has_all_rows boolean)
language plpgsql stable security definer set search_path = '' set timezone = 'UTC' as $$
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
$$;
comment on function private.clickhouse_coverage is 'Whether ClickHouse has, within the allowed lag, the rows of a period that Postgres has, and the archived ones too. Nulls when it serves no reads.';

create function private.clickhouse_time(moment timestamptz) returns text
language sql stable strict set search_path = '' as $$
  select to_char(least(greatest(moment, '1970-01-02Z'), '2100-01-01Z') at time zone 'UTC', 'YYYY-MM-DD HH24:MI:SS.US')
$$;
comment on function private.clickhouse_time is 'A time as a ClickHouse parameter, kept within the years that its dates can hold.';

-- ClickHouse has no RLS. This runs as the caller, and what it returns bounds every query there.
create function private.clickhouse_scope(
  organization_id uuid default null,
  account_id uuid default null,
  range_from timestamptz default null,
  range_to timestamptz default null,
  before_created_at timestamptz default null
) returns table (
  organizations uuid[], since text, until text, before text,
  has_live_rows boolean, has_all_rows boolean, archived_until timestamptz
)
language plpgsql stable rows 1 set search_path = '' as $$
#variable_conflict use_variable
declare
  newest timestamptz := least(range_to, before_created_at + interval '1 microsecond');
  period tstzrange := case when range_from > newest then 'empty' else tstzrange(range_from, newest) end;
  owner uuid := (select a.organization_id from public.platform_accounts a where a.id = account_id);
begin
  select c.has_live_rows, c.has_all_rows into has_live_rows, has_all_rows from private.clickhouse_coverage(period) c;
  if has_live_rows is null then
    return;
  end if;

  organizations := private.visible_organizations(organization_id);
  -- An account narrows the search to its organization. Only those who read all may ask for a deleted one.
  if account_id is not null and (organizations is not null or owner is not null) then
    organizations := case when organizations is null or owner = any (organizations) then array[owner] else '{}' end;
  end if;
  since := private.clickhouse_time(coalesce(range_from, '-infinity'));
  until := private.clickhouse_time(coalesce(newest, 'infinity'));
  before := private.clickhouse_time(before_created_at);
  archived_until := (select max(upper(p.period)) from private.archived_periods() p where p.period && period);
  return next;
end
$$;
comment on function private.clickhouse_scope is 'What the caller may read from ClickHouse; null organizations means all. No row when it serves no reads.';

revoke all on function private.clickhouse_coverage, private.clickhouse_time, private.clickhouse_scope from public;
grant execute on function private.clickhouse_coverage, private.clickhouse_time, private.clickhouse_scope
to authenticated, service_role;
