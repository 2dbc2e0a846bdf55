create function private.maintenance_needs_call(at timestamptz default now()) returns boolean
language sql stable set search_path = '' set timezone = 'UTC' as $$
  select
    exists (
      -- The latest call left work, or was killed: a hosted function has 150 s to answer.
      select from private.maintenance_runs r
      where r.jobs is null and r.outcome = 'running'
        and (r.answered_at >= r.called_at or r.called_at < at - interval '150 seconds')
    )
    -- pg_net sends once, so the call of 03:00 can be lost.
    or at::time between '03:01' and '04:00' and not exists (
      select from private.maintenance_runs r where r.jobs is null and r.called_at >= at::date + time '03:00'
    )
$$;
comment on function private.maintenance_needs_call is 'Whether the schedule should call again for today''s full run.';

revoke all on function private.maintenance_needs_call from public;
