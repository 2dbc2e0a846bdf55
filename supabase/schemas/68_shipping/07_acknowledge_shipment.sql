create function private.acknowledge_shipment(receipt jsonb) returns void
language sql set search_path = '' as $$
  select private.acknowledge_outbox(receipt);

  -- Forwards only, since two shippers may acknowledge in either order.
  update private.shipping_gaps g
  set after_created_at = (receipt ->> 'time')::timestamptz, after_id = (receipt ->> 'id')::uuid
  where g.id = (receipt ->> 'gap')::bigint
    and (g.after_created_at, g.after_id) < ((receipt ->> 'time')::timestamptz, (receipt ->> 'id')::uuid);

  -- A partition that was dropped just as shipping began also reads as finished, and is not.
  delete from private.shipping_gaps g
  using private.log_partitions p
  where g.id = (receipt ->> 'gap')::bigint and (receipt ->> 'closed')::boolean
    and (p.month, p.status) = (g.month, g.status) and p.state <> 'archived';
$$;
comment on function private.acknowledge_shipment is 'Records that ClickHouse has stored a shipment. Safe to repeat.';

create function public.record_loaded_archive(gap_id bigint, files_loaded integer, is_whole boolean) returns void
language sql set search_path = '' as $$
  update private.shipping_gaps g set files_loaded = record_loaded_archive.files_loaded where g.id = gap_id;
  delete from private.shipping_gaps g where g.id = gap_id and is_whole;
$$;
comment on function public.record_loaded_archive is 'How "reviewops clickhouse load-archives" keeps its place. For the secret key only.';

revoke all on function private.acknowledge_shipment, public.record_loaded_archive from public, anon, authenticated;
grant execute on function private.acknowledge_shipment, public.record_loaded_archive to service_role;
