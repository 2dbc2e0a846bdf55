create table private.invitations (
  id uuid primary key default gen_random_uuid(),
  organization_id uuid not null references public.organizations on delete cascade,
  email text not null constraint invitations_email_is_lowercase check (email = lower(email)),
  role public.membership_role not null,
  token_hash bytea not null unique,
  invited_by uuid references public.profiles on delete cascade,
  created_at timestamptz not null default now(),
  expires_at timestamptz not null,
  constraint invitations_one_per_email unique (organization_id, email)
);
comment on table private.invitations is 'An offer to join, until it is accepted or revoked. Only the SHA-256 of its token is kept.';

create index invitations_invited_by_idx on private.invitations (invited_by);

alter table private.invitations enable row level security;

create policy "Owners, admins and staff read an organization's invitations" on private.invitations
for select to authenticated
using (organization_id = any ((select private.my_organizations('admin'))::uuid[]) or (select private.is_staff()));

grant select (id, organization_id, email, role, invited_by, created_at, expires_at) on private.invitations
to authenticated, service_role;

create view public.pending_invitations with (security_invoker = true) as
select i.id, i.organization_id, i.email, i.role, i.invited_by, i.created_at, i.expires_at, i.expires_at <= now() as is_expired
from private.invitations i;
comment on view public.pending_invitations is 'Invitations that no one has accepted, without their tokens.';

revoke all on public.pending_invitations from anon, authenticated, service_role;
grant select on public.pending_invitations to authenticated, service_role;
