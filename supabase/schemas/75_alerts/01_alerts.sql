create type public.alert_severity as enum ('warning', 'critical');

create table public.alerts (
  id uuid primary key default gen_random_uuid(),
  organization_id uuid references public.organizations on delete cascade,
  kind text not null,
  subject text not null,
  severity public.alert_severity not null,
  summary text not null,
  details jsonb not null default '{}',
  diagnosis jsonb,
  opened_at timestamptz not null default now(),
  resolved_at timestamptz,
  muted_until timestamptz,
  part_of uuid references public.alerts on delete set null,
  headline jsonb,
  constraint alerts_are_announced_before_they_resolve check (resolved_at is null or diagnosis is not null)
);
comment on table public.alerts is 'One row for each time that something went wrong, from opening to resolution.';
comment on column public.alerts.organization_id is 'Null for an alert about the whole fleet, which only staff see.';
comment on column public.alerts.subject is 'What tells alerts of one kind apart, such as an account''s id. Often empty.';
comment on column public.alerts.diagnosis is 'Findings as of its opening. Null while they are awaited, and it is announced once they are set.';
comment on column public.alerts.headline is 'What was new and going on as of its opening, if anything was.';
comment on column public.alerts.muted_until is 'Until then no webhook hears of it, or of its next openings.';
comment on column public.alerts.part_of is 'The wider alert that covers this one: an organization''s, or the fleet''s.';

create unique index alerts_one_open_per_subject_idx on public.alerts (kind, subject, organization_id)
nulls not distinct where resolved_at is null;
create index alerts_organization_id_opened_at_idx on public.alerts (organization_id, opened_at);
create index alerts_muted_idx on public.alerts (kind, subject) where muted_until is not null;
create index alerts_part_of_idx on public.alerts (part_of);
create index alerts_resolved_at_idx on public.alerts (resolved_at) where resolved_at is not null;

alter table public.alerts enable row level security;

create policy "Members read their organization's alerts, and staff read all" on public.alerts
for select to authenticated
using (organization_id = any ((select private.my_organizations())::uuid[]) or (select private.is_staff()));

revoke all on public.alerts from anon, authenticated, service_role;
grant select on public.alerts to authenticated;
grant select, insert, update (diagnosis, headline, resolved_at, part_of) on public.alerts to service_role;
