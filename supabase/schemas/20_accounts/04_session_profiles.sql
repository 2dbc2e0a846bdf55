create type public.operation_status as enum ('SUCCESS', 'FAILED');
create type public.auth_type as enum ('NORMAL', '2FA');
create type public.session_grade as enum ('STABLE', 'UNSTABLE', 'CRITICAL');

-- Attempts compare field by field, so by time and then by id: one order, whichever arrives first.
create type public.login_attempt as (
  created_at timestamptz,
  id uuid,
  status public.operation_status,
  auth_type public.auth_type
);

create table public.session_profiles (
  account_id uuid primary key references public.platform_accounts on delete cascade,
  organization_id uuid not null references public.organizations on delete cascade,
  success_login_count bigint not null,
  failed_login_count bigint not null,
  consecutive_failures bigint not null,
  total_login_count bigint not null generated always as (success_login_count + failed_login_count) stored,
  stability_score numeric(5, 2) not null generated always as (
    private.success_rate(success_login_count, success_login_count + failed_login_count)
  ) stored,
  grade public.session_grade not null generated always as (
    case width_bucket(private.success_rate(success_login_count, success_login_count + failed_login_count), '{50, 80}')
      when 2 then 'STABLE'::public.session_grade
      when 1 then 'UNSTABLE'::public.session_grade
      else 'CRITICAL'::public.session_grade
    end
  ) stored,
  needs_refresh boolean not null generated always as (consecutive_failures >= 5) stored,
  auth_type public.auth_type not null generated always as (coalesce((last_detection).auth_type, 'NORMAL')) stored,
  recent_logins public.login_attempt[] not null,
  last_success public.login_attempt,
  last_detection public.login_attempt
) with (fillfactor = 50); -- room for ingest's updates to stay on their page
comment on table public.session_profiles is 'How well an account logs in. Only ingest writes it.';
comment on column public.session_profiles.recent_logins is 'The last 10 attempts, newest first.';
comment on column public.session_profiles.last_detection is 'The newest attempt that said which auth type it met.';

create index session_profiles_organization_id_idx on public.session_profiles (organization_id);

alter table public.session_profiles enable row level security;

create policy "Members and staff read an organization's session profiles" on public.session_profiles
for select to authenticated
using (organization_id = any ((select private.my_organizations())::uuid[]) or (select private.is_staff()));

revoke all on public.session_profiles from anon, authenticated, service_role;
grant select on public.session_profiles to authenticated, service_role;
