create function private.begin_maintenance_call(jobs text[]) returns bigint
language sql set search_path = '' as $$
  update private.maintenance_runs r set outcome = 'interrupted', finished_at = r.called_at
  where r.outcome = 'running' and r.called_at < now() - interval '1 hour';

  insert into private.maintenance_runs as r (jobs) values (begin_maintenance_call.jobs)
  on conflict (jobs) where outcome = 'running' do update set calls = r.calls + 1, called_at = now()
  returning r.id;
$$;
comment on function private.begin_maintenance_call is 'Joins the run of these jobs that is under way, or starts one.';

revoke all on function private.begin_maintenance_call from public;
grant execute on function private.begin_maintenance_call to service_role;
