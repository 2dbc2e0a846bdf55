create function private.diagnosis_evidence(
  conditions jsonb,
  range_from timestamptz,
  range_to timestamptz,
  organization_id uuid default null,
  platform text default null,
  account_id uuid default null,
  -- An incident that began or ended inside the range: roughly when, and the failure rate that divides it from health.
  began_within tstzrange default null,
  ended_within tstzrange default null,
  dividing_rate float8 default null,
  tags jsonb default null
) returns json
language plpgsql stable
set search_path = '' set plan_cache_mode = force_custom_plan set jit = off set timezone = 'UTC' as $$
#variable_conflict use_variable
declare
  organizations uuid[] := private.visible_organizations(organization_id);
  account uuid := coalesce((conditions ->> 'accountId')::uuid, account_id);
  all_tags jsonb := (
    select jsonb_object_agg(t.key, t.value)
    from (
      select * from jsonb_each(tags)
      union all
      select substr(c.key, 5), c.value from jsonb_each(conditions) c where starts_with(c.key, 'tag.')
    ) t
  );
begin
  return (
    with covered as not materialized (
      select l.created_at, l.status, l.error_type, l.error_message, (l.status = 'FAILED')::integer - dividing_rate as excess
      from public.operation_logs l
      where l.created_at >= range_from and l.created_at < range_to
        and (platform is null or l.platform = platform)
        and (account is null or l.account_id = account)
        and (all_tags is null or l.tags @> all_tags)
        and (organizations is null or l.organization_id = any (organizations)
          and l.created_hour >= date_trunc('hour', range_from) and l.created_hour < range_to)
        and (not conditions ? 'proxyUsed' or coalesce(l.proxy_used, '') = coalesce(conditions ->> 'proxyUsed', ''))
        and (not conditions ? 'operationType' or l.operation_type = conditions ->> 'operationType')
        and (not conditions ? 'platform' or l.platform = conditions ->> 'platform')
        and (not conditions ? 'authTypeDetected' or l.auth_type_detected::text = conditions ->> 'authTypeDetected')
        and (not conditions ? 'userAgent' or l.user_agent = conditions ->> 'userAgent')
        and (not conditions ? 'resourceId' or l.resource_id = conditions ->> 'resourceId')
        -- The plain search spares most rows the regular expression, and `case` keeps it first.
        and (not conditions ? 'proxyGroup' or case
          when strpos(l.proxy_used, regexp_replace(conditions ->> 'proxyGroup', '\.0(/24|\.0/16)$', '')) > 0
          then l.proxy_used ~ private.proxy_group_pattern(conditions ->> 'proxyGroup')
        end)
    ),
    rise as (
      -- The change point: the operation from which on the failures most exceed the dividing rate.
      select c.created_at from covered c
      where c.created_at >= lower(began_within) and c.created_at < upper(began_within)
      order by sum(c.excess) over (order by c.created_at desc) desc
      limit 1
    ),
    began as (
      -- The rough period may be too wide. The counts go with the times that are reported, which are failures'.
      select c.created_at from covered c
      where began_within is not null and c.status = 'FAILED'
        and c.created_at >= coalesce((select r.created_at from rise r), lower(began_within))
      order by c.created_at
      limit 1
    ),
    fall as (
      select c.created_at from covered c
      where c.created_at >= lower(ended_within) and c.created_at < upper(ended_within)
        and c.created_at >= coalesce((select b.created_at from began b), range_from)
      order by sum(c.excess) over (order by c.created_at) desc
      limit 1
    ),
    ended as (
      select c.created_at from covered c
      where ended_within is not null and c.status = 'FAILED'
        and c.created_at <= coalesce((select f.created_at from fall f), upper(ended_within))
      order by c.created_at desc
      limit 1
    ),
    incident as not materialized (
      select c.* from covered c
      where c.created_at between coalesce((select b.created_at from began b), range_from)
        and coalesce((select e.created_at from ended e), range_to)
    ),
    newest_errors as (
      select coalesce(i.error_type, 'UNKNOWN') as error_type, i.error_message from incident i
      where i.status = 'FAILED'
      order by i.created_at desc
      limit 1000
    ),
    usual_error as (
      -- The commonest pattern of the commonest type.
      select
        e.error_type as "errorType", private.error_pattern(e.error_message) as pattern,
        left(min(e.error_message), 300) as example,
        private.success_rate(sum(count(*)) over (partition by e.error_type), sum(count(*)) over ()) as share
      from newest_errors e
      group by 1, 2
      order by share desc, count(*) desc, 1, 2
      limit 1
    )
    select json_build_object(
      'total', count(*),
      'failed', count(*) filter (where i.status = 'FAILED'),
      'firstFailureAt', min(i.created_at) filter (where i.status = 'FAILED'),
      'lastFailureAt', max(i.created_at) filter (where i.status = 'FAILED'),
      'usualError', (select to_json(u) from usual_error u)
    )
    from incident i
  );
end
$$;
comment on function private.diagnosis_evidence is 'Exact counts, times and the usual error of the operations that meet conditions such as {"proxyUsed": "a:1"}.';

revoke all on function private.diagnosis_evidence from public;
grant execute on function private.diagnosis_evidence to authenticated, service_role;
