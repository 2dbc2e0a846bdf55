create function private.hold_organizations(organizations uuid[], wait boolean) returns uuid[]
language plpgsql set search_path = '' set plan_cache_mode = force_generic_plan set enable_seqscan = off as $$
declare
  held uuid[];
begin
  if wait then
    perform from public.organizations o where o.id = any (organizations) for key share;
    return '{}';
  end if;
  held := array(select o.id from public.organizations o where o.id = any (organizations) for key share skip locked);
  if cardinality(held) = cardinality(organizations) then
    return '{}';
  end if;
  return array(select o.id from public.organizations o where o.id = any (organizations) except select unnest(held));
end
$$;
comment on function private.hold_organizations is 'Keeps organizations from being deleted until commit. Without waiting, it returns those whose deletion has begun.';

create function private.take_turn(organizations uuid[]) returns void
language plpgsql set search_path = '' set plan_cache_mode = force_generic_plan as $$
begin
  -- In one order, so that batches never deadlock, and of a fixed number, so that the lock table never fills.
  perform pg_advisory_xact_lock(hashtext('reviewops.take_turn'), turn.number)
  from (select distinct uuid_hash(o) & 1023 from unnest(organizations) o order by 1) turn (number);
end
$$;
comment on function private.take_turn is 'Waits for other batches of these organizations to commit, and holds the next ones back.';

revoke all on function private.hold_organizations, private.take_turn from public;
