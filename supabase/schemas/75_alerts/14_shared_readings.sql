create function private.shared_subject(kind text, platform text) returns text
language sql immutable set search_path = '' as $$
  select case when kind = 'Overdue' then '' else platform end
$$;
comment on function private.shared_subject is 'What accounts with one cause have in common: their platform, except that a scheduler stops for all platforms at once.';

create function private.shared_readings(readings private.alert_reading[]) returns setof private.alert_reading
language sql stable set search_path = '' as $$
  with hit as materialized (
    -- Accounts that have long been broken are no part of what has just happened.
    select
      k.kind, private.shared_subject(k.kind, a.platform) as subject, a.organization_id, a.id,
      coalesce(r.summary, o.summary) as summary, coalesce(r.details, o.details) as details,
      o.id is null or o.opened_at > now() - interval '2 hours' as is_new, o.part_of
    from unnest(readings) r
    join public.platform_accounts a on a.id::text = r.subject
    left join public.alerts o on o.resolved_at is null and o.kind = r.kind and o.subject = r.subject
    cross join lateral (select case r.kind when 'ConsecutiveLoginFailures' then 'Failing' else r.kind end) k (kind)
    where k.kind in ('Failing', 'Overdue', 'LowYield', 'FieldLost', 'Slow')
  ),
  groups as (
    select
      h.kind, h.subject, h.organization_id, count(distinct h.id) as accounts, count(distinct h.organization_id) as organizations,
      (array_agg(distinct h.id))[:20] as account_ids, min(h.summary) as example, min(h.details ->> 'since') as since,
      mode() within group (order by h.details ->> 'advice') as advice
    from hit h
    where h.is_new
    group by h.kind, h.subject, rollup (h.organization_id)
    having count(distinct h.id) >= 3
  )
  select
    g.kind, g.subject, g.organization_id, true, case when g.kind = 'Slow' then 'warning' else 'critical' end,
    format(
      '%s of %s accounts%s%s %s. One of them: %s', g.accounts, peers.total, ' on ' || nullif(g.subject, ''),
      case when g.organization_id is null then format(', in %s organizations,', g.organizations) end,
      case g.kind
        when 'Failing' then 'fail more than usual' when 'Overdue' then 'are overdue' when 'LowYield' then 'return far less than usual'
        when 'FieldLost' then 'have lost a field' else 'are slower than usual'
      end,
      g.example
    ),
    jsonb_build_object('platform', nullif(g.subject, ''), 'accounts', g.accounts, 'accountIds', g.account_ids, 'since', g.since, 'advice', g.advice)
  from groups g, lateral (
    select count(*) from (
      select a.platform from public.platform_accounts a where a.organization_id = g.organization_id
      union all select a.platform from public.platform_accounts a where g.organization_id is null
    ) a
    where g.subject in ('', a.platform)
  ) peers (total)
  -- In a large fleet a few accounts break each hour, each in its own way.
  where g.accounts >= least(0.1 * peers.total, 50) and (g.organization_id is not null or g.organizations >= 2 and g.accounts >= 5)

  union all
  -- It stays open while it covers more than one account.
  select whole.kind, whole.subject, whole.organization_id, null, null, null, null
  from hit h
  join public.alerts near on near.id = h.part_of
  cross join unnest(array[near.id, near.part_of]) cover (id)
  join public.alerts whole on whole.id = cover.id and whole.kind = h.kind and whole.subject = h.subject and whole.resolved_at is null
  group by whole.id
  having count(distinct h.id) > 1
$$;
comment on function private.shared_readings is 'Each organization, and the fleet, in which several accounts have begun to go wrong in the same way.';

revoke all on function private.shared_subject, private.shared_readings from public;
grant execute on function private.shared_subject, private.shared_readings to service_role;
