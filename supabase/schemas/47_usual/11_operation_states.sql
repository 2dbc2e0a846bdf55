create type private.departure as (
  kind text,
  signal text,
  since timestamptz,
  entries float8,
  value float8,
  usual float8,
  error_type text
);
comment on type private.departure is 'A signal that is worse than usual: a share from 0 to 1, a number of items, or milliseconds.';

create table private.operation_states (
  account_id uuid not null references public.platform_accounts on delete cascade,
  operation_type text not null,
  first_at timestamptz not null,
  last_at timestamptz not null,
  last_success_at timestamptz,
  last_failure_at timestamptz,
  changed_from timestamptz,
  is_suspect boolean not null default false,
  judge_at timestamptz,
  compacted_until timestamptz not null default '-infinity',
  due_at timestamptz,
  is_known boolean not null default false,
  departures private.departure[] not null default '{}',
  primary key (account_id, operation_type)
) with (fillfactor = 50); -- room for each minute's updates to stay on their page
comment on table private.operation_states is 'How an account''s operation stands against its usual.';
comment on column private.operation_states.changed_from is 'The oldest entry that has been counted but not judged.';
comment on column private.operation_states.is_suspect is 'Whether any of those is worse than usual. If none is, nothing can have begun.';
comment on column private.operation_states.judge_at is 'When the newest run will be over, and its total can be judged.';
comment on column private.operation_states.is_known is 'Whether it has history enough for a usual.';

alter table private.operation_states enable row level security;

create policy "Whoever reads an account reads the states of its operations" on private.operation_states
for select to authenticated using (exists (select from public.platform_accounts a where a.id = account_id));

grant select on private.operation_states to authenticated;
grant select, insert, update on private.operation_states to service_role;
