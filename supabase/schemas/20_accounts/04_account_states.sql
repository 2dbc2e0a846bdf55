-- Worst first.
create type public.account_health as enum ('FAILING', 'SILENT', 'EMPTY', 'OK', 'NEW', 'PAUSED');

create table private.account_states (
  account_id uuid primary key references public.platform_accounts on delete cascade,
  organization_id uuid not null,
  health public.account_health not null,
  last_success_at timestamptz
) with (fillfactor = 50); -- room for each minute's updates to stay on their page
comment on table private.account_states is 'How each account that has logged was doing when the alerts were last evaluated.';

alter table private.account_states enable row level security;

create policy "Members and staff read the states of an organization's accounts" on private.account_states
for select to authenticated
using (organization_id = any ((select private.my_organizations())::uuid[]) or (select private.is_staff()));

grant select on private.account_states to authenticated;
grant select, insert, update on private.account_states to service_role;
