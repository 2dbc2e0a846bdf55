create function private.end_maintenance_call(run_id bigint, done boolean, ok boolean, results jsonb) returns void
language sql set search_path = '' as $$
  update private.maintenance_runs r set
    results = r.results || end_maintenance_call.results,
    answered_at = now(),
    finished_at = case when done then now() end,
    outcome = case when not done then 'running' when ok then 'succeeded' else 'failed' end::private.maintenance_outcome
  where r.id = run_id and r.outcome = 'running';

  -- A hundred of each kind and outcome, so that the runs of every minute push out no daily run and no failure.
  delete from private.maintenance_runs r
  where r.id in (
    select ranked.id
    from (select id, row_number() over (partition by jobs, outcome order by id desc) as place from private.maintenance_runs) ranked
    where ranked.place > 100
  );
$$;
comment on function private.end_maintenance_call is 'Records what a call did, and the outcome of its run when it was the last.';

revoke all on function private.end_maintenance_call from public;
grant execute on function private.end_maintenance_call to service_role;
