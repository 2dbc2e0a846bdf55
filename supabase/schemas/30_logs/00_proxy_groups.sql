create function private.proxy_groups(proxy text) returns text[]
language sql immutable strict parallel safe set search_path = '' as $$
  select case
    when h.host ~ '^\d{1,3}(\.\d{1,3}){3}$' then array[
      regexp_replace(h.host, '\.\d+$', '.0/24'), h.host, regexp_replace(h.host, '\.\d+\.\d+$', '.0.0/16')
    ]
    else array[h.host]
  end
  from (
    select regexp_replace(regexp_replace(proxy, '^(.*://)?(.*@)?', ''), '^([^:]*|\[.*\]):\d+/?$', '\1') as host
  ) h
$$;
comment on function private.proxy_groups is 'What proxies share when each request has a new port or exit: the host and, for IPv4, its /24 and /16.';

revoke all on function private.proxy_groups from public;
grant execute on function private.proxy_groups to authenticated, service_role;

-- A filter matches this once a row, which is several times faster than working out each row's groups.
create function private.proxy_group_pattern(proxy_group text) returns text
language sql immutable strict parallel safe set search_path = '' as $$
  select '^(.*://)?(.*@)?' || case
    when proxy_group ~ '^[\d.]+\.0/24$' then replace(left(proxy_group, -5), '.', '\.') || '\.\d{1,3}'
    when proxy_group ~ '^[\d.]+\.0\.0/16$' then replace(left(proxy_group, -7), '.', '\.') || '\.\d{1,3}\.\d{1,3}'
    else regexp_replace(proxy_group, '([][*.+?^$(){}|\\])', '\\\1', 'g')
  end || '(:\d+/?)?$'
$$;
comment on function private.proxy_group_pattern is 'A regular expression for the proxies of a group.';

revoke all on function private.proxy_group_pattern from public;
grant execute on function private.proxy_group_pattern to authenticated, service_role;
