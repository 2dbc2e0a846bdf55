-- With many small organizations, a rollup for each would cost ingest as much as the logs do. So an
-- organization's reports read its own rows, and these are written once, just before the rows leave.
create table private.organization_rollups (
  organization_id uuid not null references public.organizations on delete cascade,
  dimension private.rollup_dimension not null,
  starts_at timestamptz not null,
  status public.operation_status not null,
  summaries private.log_summary[] not null, -- one array, so that the sparse sketches compress together
  late_summaries private.log_summary[] not null default '{}',
  predates_hashes boolean not null default false,
  primary key (organization_id, dimension, starts_at, status)
);
comment on table private.organization_rollups is 'An organization''s totals by UTC day. Reports use them while the day''s partition is archived.';
comment on column private.organization_rollups.late_summaries is 'Of late rows that are still in the log. They join the summaries as the rows leave.';
comment on column private.organization_rollups.predates_hashes is 'Its rows were archived before files kept the hashes of their entries.';

alter table private.organization_rollups enable row level security;

create policy "Members and staff read an organization's rollups" on private.organization_rollups
for select to authenticated
using (organization_id = any ((select private.my_organizations())::uuid[]) or (select private.is_staff()));

grant select on private.organization_rollups to authenticated, service_role;

create function private.roll_up_organizations(day date, status public.operation_status, is_late boolean default false) returns void
language sql set search_path = '' as $$
  insert into private.organization_rollups as r (organization_id, dimension, starts_at, status, summaries, late_summaries)
  select s.organization_id, dimension, s.starts_at, status,
    case when is_late then '{}' else array_agg(s) end, case when is_late then array_agg(s) else '{}' end
  from unnest(enum_range(null::private.rollup_dimension)) dimension
  cross join private.summarize_logs(
    dimension, day::timestamp at time zone 'UTC', (day + 1)::timestamp at time zone 'UTC',
    step => '1 day', status => status, itemized => true
  ) s
  where exists (select from public.organizations o where o.id = s.organization_id)
  group by s.organization_id, dimension, s.starts_at
  on conflict on constraint organization_rollups_pkey do update
  set summaries = case when is_late then r.summaries else excluded.summaries end, late_summaries = excluded.late_summaries
$$;
comment on function private.roll_up_organizations is 'Writes one day of a sealed partition. Safe to repeat.';

revoke all on function private.roll_up_organizations from public;
