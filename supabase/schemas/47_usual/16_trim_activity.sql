create function private.compact_activity(account uuid, operation text, since timestamptz, until timestamptz) returns void
language plpgsql set search_path = '' set plan_cache_mode = force_generic_plan as $$
begin
  with crowded as (
    select unnest(array_agg(a.id)) as id from private.activity a
    where a.account_id = account and a.operation_type = operation and a.first_at >= since and a.first_at < until
    group by date_bin('1 hour', a.first_at, '2000-01-01Z')
    having count(*) > 1
  ),
  parts as (
    delete from private.activity a
    where a.account_id = account and a.operation_type = operation and a.first_at >= since and a.first_at < until
      and (a.id in (select c.id from crowded c)) is true -- as a filter it is hashed, whatever the planner expects
    returning a
  )
  insert into private.activity overriding user value
  select * from unnest(private.merge_activity(array(select p.a from parts p), '1 hour'));
end
$$;
comment on function private.compact_activity is 'Merges an operation''s minutes into hours, between two full hours.';

create function private.prune_activity(state private.operation_states, usual private.usuals) returns void
language plpgsql set search_path = '' set plan_cache_mode = force_generic_plan as $$
declare
  incident_since timestamptz := (
    select min(l.incident_since) from unnest(usual.levels) l
    where (l.signal).kind in (select d.kind from unnest(state.departures) d)
  );
  kept tstzmultirange;
begin
  -- Three weeks or 40 hours of work, whichever is more: up to now, and up to an incident that goes on.
  select range_agg(tstzrange(least(anchor - interval '21 days', coalesce((
    select a.first_at from private.activity a
    where a.account_id = state.account_id and a.operation_type = state.operation_type
      and a.first_at < least(anchor, state.compacted_until)
    order by a.first_at desc offset 40 limit 1
  ), '-infinity')), anchor, '[]'))
  into kept from unnest(array[state.last_at, incident_since]) anchor where anchor is not null;

  delete from private.activity a
  where a.account_id = state.account_id and a.operation_type = state.operation_type
    and a.first_at < state.last_at - interval '21 days' and not a.first_at <@ kept;
end
$$;
comment on function private.prune_activity is 'Forgets what the usual no longer needs.';

revoke all on function private.compact_activity, private.prune_activity from public;
grant execute on function private.compact_activity, private.prune_activity to service_role;
