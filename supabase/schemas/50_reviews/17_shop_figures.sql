create type public.shop_figures as (
  review_count bigint,
  average_rating numeric,
  replied_count bigint,
  reply_rate numeric,
  median_reply_seconds bigint
);

create function private.figures_by_period(
  shop uuid, range_from timestamptz, range_to timestamptz, period text default null, time_zone text default 'UTC'
) returns table (period_start timestamp, figures public.shop_figures)
language sql stable set search_path = '' as $$
  select
    date_trunc(period, r.created_at at time zone time_zone),
    row(
      count(*),
      round(avg(r.rating), 2),
      count(r.owner_reply),
      private.success_rate(count(r.owner_reply), count(*)),
      -- A reply known only by its day can seem to precede its review. One with no date is left out.
      percentile_cont(0.5) within group (order by greatest(extract(epoch from r.owner_replied_at - r.created_at), 0))
        filter (where r.owner_replied_at is not null)
    )::public.shop_figures
  from public.reviews r
  where r.shop_id = shop
    and r.created_at >= coalesce(range_from, '-infinity') and r.created_at < coalesce(range_to, 'infinity')
  group by 1
$$;
comment on function private.figures_by_period is 'A shop''s rating, reply rate and time to reply, by when the reviews were written. With no period, one row for the range.';

revoke all on function private.figures_by_period from public;
grant execute on function private.figures_by_period to authenticated, service_role;
