create type public.trend_period as enum ('day', 'week', 'month', 'year');

create function public.shop_trend(
  shop_id uuid,
  period public.trend_period default 'month',
  time_zone text default 'UTC',
  range_from timestamptz default null,
  range_to timestamptz default null
) returns table (starts_on date, figures public.shop_figures)
language plpgsql stable set search_path = '' set jit = off as $$
begin
  begin
    perform now() at time zone time_zone;
  exception when invalid_parameter_value then
    perform private.fail(400, 'UNKNOWN_TIME_ZONE', format('timeZone: "%s" is not a zone such as Asia/Seoul.', time_zone));
  end;

  return query
  select f.period_start::date, f.figures
  from private.figures_by_period(shop_id, range_from, range_to, period::text, time_zone) f
  order by f.period_start;
end
$$;
comment on function public.shop_trend is 'A shop''s figures for each period that has reviews, oldest first. Weeks start on Monday.';

revoke all on function public.shop_trend from public, anon;
grant execute on function public.shop_trend to authenticated, service_role;
