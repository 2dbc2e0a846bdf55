create function public.list_alerts(
  organization_id uuid default null,
  account_id uuid default null,
  kind text default null,
  is_open boolean default null,
  before_opened_at timestamptz default null,
  before_id uuid default null,
  page_size integer default 100,
  part_of uuid default null,
  folded boolean default false
) returns setof public.alerts
language sql stable set search_path = '' as $$
  select a.* from public.alerts a
  where (list_alerts.organization_id is null or a.organization_id = list_alerts.organization_id)
    and (account_id is null or a.subject = account_id::text)
    and (list_alerts.kind is null or a.kind = list_alerts.kind)
    and (is_open is null or is_open = (a.resolved_at is null))
    and (list_alerts.part_of is null or a.part_of = list_alerts.part_of)
    and (not folded or not exists (
      select from public.alerts whole
      where whole.id = a.part_of and (whole.resolved_at is null) = (a.resolved_at is null)
        and (list_alerts.organization_id is null or whole.organization_id = list_alerts.organization_id)
    ))
    and (before_id is null or (a.opened_at, a.id) < (before_opened_at, before_id))
  order by a.opened_at desc, a.id desc
  limit page_size
$$;
comment on function public.list_alerts is 'A page of alerts, newest first. Folded, it leaves out the parts of an alert that the caller is shown.';

revoke all on function public.list_alerts from public, anon;
grant execute on function public.list_alerts to authenticated, service_role;
