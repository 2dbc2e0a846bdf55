-- One failed run says little of an account that makes one call a night. Twenty accounts whose runs all failed say a lot.
create function private.is_failing_together(operations bigint, failed bigint, usual_share float8) returns boolean
language plpgsql immutable set search_path = '' as $$
declare
  share float8 := least(failed::float8 / operations, 0.9999);
  usual float8 := usual_share + 0.01;
begin
  -- Chernoff's bound on the chance of so many is under one in 60,000.
  return failed >= 3 and share >= greatest(usual + 0.15, 3 * usual / (1 + 2 * usual))
    and operations * (share * ln(share / usual) + (1 - share) * ln((1 - share) / (1 - usual))) > 11;
end
$$;
comment on function private.is_failing_together is 'Whether too many of these operations failed the last time that they ran.';

create function private.failing_together() returns table (account_id uuid, operation_type text, usual_share float8)
language sql stable set search_path = '' as $$
  with scheduled as (
    -- Steady traffic is left to its own figures, which are plenty.
    select s.account_id, s.operation_type, a.organization_id, a.platform, s.last_at, u.failure_share,
      s.last_failure_at is not distinct from s.last_at and s.last_success_at is distinct from s.last_at as has_failed
    from private.operation_states s
    join private.usuals u on u.account_id = s.account_id and u.operation_type = s.operation_type
    join public.platform_accounts a on a.id = s.account_id
    where u.failure_share is not null and s.departures = '{}' and not private.is_steady(u.cadence)
      and s.last_at - s.first_at >= '14 hours' and (a.paused_until is null or a.paused_until < s.last_at)
  ),
  in_organization as (
    select t.*, private.is_failing_together(
      count(*) over pool, count(*) filter (where t.has_failed) over pool, avg(t.failure_share) over pool
    ) as is_hit
    from (select s.*, max(s.last_at) over (partition by s.organization_id, s.platform, s.operation_type) as newest from scheduled s) t
    where t.last_at > t.newest - interval '2 hours'
    window pool as (partition by t.organization_id, t.platform, t.operation_type)
  ),
  in_fleet as (
    select t.account_id, t.operation_type, t.failure_share, t.has_failed, private.is_failing_together(
      count(*) over pool, count(*) filter (where t.has_failed) over pool, avg(t.failure_share) over pool
    ) as is_hit
    from (select o.*, max(o.last_at) over (partition by o.platform, o.operation_type) as fleet_newest from in_organization o where not o.is_hit) t
    where t.last_at > t.fleet_newest - interval '2 hours'
    window pool as (partition by t.platform, t.operation_type)
  )
  select o.account_id, o.operation_type, o.failure_share from in_organization o where o.is_hit and o.has_failed
  union all
  select f.account_id, f.operation_type, f.failure_share from in_fleet f where f.is_hit and f.has_failed
$$;
comment on function private.failing_together is 'The operations that have just failed along with too many others of their platform, in an organization or the fleet.';

revoke all on function private.is_failing_together, private.failing_together from public;
grant execute on function private.is_failing_together, private.failing_together to service_role;
