create function public.publishing_status()
returns table (topic text, queued_rows bigint, lag_seconds integer, is_copying_history boolean)
language sql stable set search_path = '' as $$
  select
    t.topic, coalesce(sum(o.size - o.sent), 0),
    greatest(extract(epoch from now() - least(min(o.queued_at), case when t.history_until is not null then t.history_moved_at end)), 0)::integer,
    t.history_until is not null
  from private.published_topics t
  left join private.shipping_outbox o on o.reader = t.reader
  group by t.topic
  order by t.topic
$$;
comment on function public.publishing_status is 'How many new rows wait for each Kafka topic, and for how long it has been behind. For the secret key only.';

revoke all on function public.publishing_status from public, anon, authenticated;
grant execute on function public.publishing_status to service_role;
