-- interrupted: nobody called again before the work was done.
create type private.maintenance_outcome as enum ('running', 'succeeded', 'failed', 'interrupted');

create table private.maintenance_runs (
  id bigint generated always as identity primary key,
  started_at timestamptz not null default now(),
  called_at timestamptz not null default now(),
  answered_at timestamptz,
  finished_at timestamptz,
  outcome private.maintenance_outcome not null default 'running',
  calls integer not null default 1,
  jobs text[],
  results jsonb not null default '{}'
);
comment on table private.maintenance_runs is 'A run is the calls of the maintenance function up to the one that answers done.';
comment on column private.maintenance_runs.jobs is 'Null for a full run.';
comment on column private.maintenance_runs.called_at is 'When the latest call began.';
comment on column private.maintenance_runs.answered_at is 'When a call last ended. Before called_at, the latest is at work or was killed.';
comment on column private.maintenance_runs.results is 'Each job''s latest result, with an error where it failed.';

-- Calls for the same jobs join one run.
create unique index maintenance_runs_one_running_idx on private.maintenance_runs (jobs) nulls not distinct
where outcome = 'running';

alter table private.maintenance_runs enable row level security;
grant select, insert, update, delete on private.maintenance_runs to service_role;

create view private.last_full_maintenance with (security_invoker) as
select r.id, r.started_at, r.finished_at, r.outcome, r.results,
  (select max(s.finished_at) from private.maintenance_runs s where s.jobs is null and s.outcome = 'succeeded') as last_succeeded_at
from private.maintenance_runs r
where r.jobs is null and r.outcome <> 'running'
order by r.id desc
limit 1;
comment on view private.last_full_maintenance is 'The latest full run that has ended. Empty before the first.';

grant select on private.last_full_maintenance to service_role;
