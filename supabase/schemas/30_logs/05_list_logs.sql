-- Planned anew for each call, so that the conditions and sort keys of absent filters fold away.
create function public.list_logs(
  organization_id uuid default null,
  account_id uuid default null,
  platform text default null,
  operation_type text default null,
  status public.operation_status default null,
  error_type text default null,
  proxy_used text default null,
  user_agent text default null,
  auth_type_detected public.auth_type default null,
  range_from timestamptz default null,
  range_to timestamptz default null,
  before_created_at timestamptz default null,
  before_id uuid default null,
  page_size integer default 100,
  tags jsonb default null,
  q text default null,
  proxy_group text default null,
  has_proxy boolean default null,
  resource_id text default null
) returns setof public.operation_logs
language plpgsql stable set search_path = '' set plan_cache_mode = force_custom_plan set jit = off as $$
#variable_conflict use_variable
declare
  organizations uuid[] := private.visible_organizations(organization_id);
  organization uuid := organizations[1];
  newest timestamptz := least(range_to, before_created_at);
  -- The built-in collation lowers case in every script, whatever the database's locale is.
  sought text := lower(q collate pg_catalog.pg_c_utf8);
begin
  if account_id is not null then
    -- The account's index is the narrower one, so its organization is checked here and not per row.
    if organizations is not null and not exists (
      select from public.platform_accounts a where a.id = account_id and a.organization_id = any (organizations)
    ) then
      return;
    end if;
    organization := null;
  elsif cardinality(organizations) <> 1 then
    -- An index gives one organization's rows in order, not those of several.
    return query
    select l.* from unnest(organizations) one, public.list_logs(
      one, null, platform, operation_type, status, error_type, proxy_used, user_agent, auth_type_detected,
      range_from, range_to, before_created_at, before_id, page_size, tags, q, proxy_group, has_proxy, resource_id
    ) l
    order by l.created_at desc, l.id desc
    limit page_size;
    return;
  end if;

  return query
  select l.* from public.operation_logs l
  where (account_id is null or l.account_id = account_id)
    and (organization is null or l.organization_id = organization)
    and (platform is null or l.platform = platform)
    and (operation_type is null or l.operation_type = operation_type)
    and (status is null or l.status = status)
    and (error_type is null or l.error_type = error_type
      or error_type = 'UNKNOWN' and l.error_type is null and l.status = 'FAILED')
    and (proxy_used is null or l.proxy_used = proxy_used)
    and (proxy_group is null or l.proxy_used ~ private.proxy_group_pattern(proxy_group))
    and (has_proxy is null or (l.proxy_used is not null) = has_proxy)
    and (resource_id is null or l.resource_id = resource_id)
    and (user_agent is null or l.user_agent = user_agent)
    and (auth_type_detected is null or l.auth_type_detected = auth_type_detected)
    and (tags is null or l.tags @> tags)
    and (q is null or strpos(lower(l.error_message collate pg_catalog.pg_c_utf8), sought) > 0
      or strpos(lower(l.resource_id collate pg_catalog.pg_c_utf8), sought) > 0)
    and (range_from is null or l.created_at >= range_from)
    and (range_to is null or l.created_at < range_to)
    and (before_id is null or l.created_at <= before_created_at and (l.created_at, l.id) < (before_created_at, before_id))
    -- The same bounds again, in the terms of the index in use.
    and (account_id is null or newest is null or l.created_day <= (newest at time zone 'UTC')::date)
    and (account_id is null or range_from is null or l.created_day >= (range_from at time zone 'UTC')::date)
    and (organization is null or newest is null or l.created_hour <= newest)
    and (organization is null or range_from is null or l.created_hour >= date_bin('1 hour', range_from, '2000-01-01Z'))
  order by
    case when account_id is not null then l.created_day end desc,
    case when organization is not null then l.created_hour end desc,
    l.created_at desc, l.id desc
  limit page_size;
end
$$;
comment on function public.list_logs is 'A page of logs, newest first. The next page starts before the last time and id. q is plain text to find in the error message or the resource id, in any case.';

revoke all on function public.list_logs from public, anon;
grant execute on function public.list_logs to authenticated, service_role;
