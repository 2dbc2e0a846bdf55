-- The cursor is a snapshot, since ids and times are not in the order of commit and would skip events.
create function private.events_since(seen pg_snapshot default null, organization_id uuid default null) returns jsonb
language sql stable set search_path = '' as $$
  select jsonb_build_object(
    'items', coalesce(jsonb_agg(newest.message order by newest.id), '[]'),
    'nextCursor', pg_current_snapshot()::text
  )
  from (
    select e.id, private.event_message(e) as message
    from public.events e
    where e.transaction_id >= pg_snapshot_xmin(seen) and not pg_visible_in_snapshot(e.transaction_id, seen)
      and (events_since.organization_id is null or e.organization_id = events_since.organization_id)
    order by e.id desc
    limit 1000
  ) newest
$$;
comment on function private.events_since is 'The newest 1,000 events committed since a snapshot, oldest first, and the snapshot to ask with next.';

revoke all on function private.events_since from public;
grant execute on function private.events_since to authenticated, service_role;
