create function private.next_shipment(
  target uuid,
  max_bytes integer,
  out lines text,
  out size integer,
  out more boolean,
  out receipt jsonb
)
language plpgsql stable set search_path = '' set timezone = 'UTC' set plan_cache_mode = force_generic_plan as $$
declare
  page_size constant integer := 250; -- few enough that the largest entries cannot go far past max_bytes
  pieces text[] := '{}';
  bytes bigint := 0;
  batch_ids bigint[] := '{}';
  batch private.shipping_outbox;
  gap private.shipping_gaps;
  gap_closed boolean := false;
  piece text;
  page record;
begin
  if not exists (select from private.shipping s where s.target = next_shipment.target) then
    perform private.fail(409, 'SHIPPING_TARGET_CHANGED', 'Shipping was turned off, or pointed at another table.');
  end if;
  size := 0;

  -- New rows first, so that a long backfill does not make them late.
  for batch in select * from private.shipping_outbox o order by o.id loop
    select string_agg(l.line, E'\n') into piece
    from unnest(batch.times, batch.ids) k (created_at, id)
    cross join lateral (select s.line from private.shipping_lines s where s.created_at = k.created_at and s.id = k.id offset 0) l;
    pieces := pieces || piece;
    bytes := bytes + coalesce(octet_length(piece), 0);
    size := size + batch.size;
    batch_ids := batch_ids || batch.id;
    exit when bytes >= max_bytes;
  end loop;

  -- Then the newest partition that was there before shipping began.
  select g.* into gap
  from private.shipping_gaps g
  join private.log_partitions p using (month, status)
  where p.state <> 'archived'
  order by g.month desc, g.status
  limit 1;
  gap.after_created_at := greatest(gap.after_created_at, gap.month);
  while gap.id is not null and not gap_closed and bytes < max_bytes loop
    select
      string_agg(l.line, E'\n') as piece, count(*) as size, max(l.created_at) as last_created_at,
      (array_agg(l.id order by l.created_at desc, l.id desc))[1] as last_id
    into page
    from (
      select s.* from private.shipping_lines s
      where s.status = gap.status and s.created_at >= gap.after_created_at and s.created_at < gap.month + interval '1 month'
        and (s.created_at, s.id) > (gap.after_created_at, gap.after_id)
      order by s.created_at, s.id
      limit page_size
    ) l;
    gap_closed := page.size < page_size;
    exit when page.size = 0;
    pieces := pieces || page.piece;
    bytes := bytes + octet_length(page.piece);
    size := size + page.size;
    gap.after_created_at := page.last_created_at;
    gap.after_id := page.last_id;
  end loop;

  lines := array_to_string(pieces, E'\n');
  more := bytes >= max_bytes or gap.id is not null;
  receipt := jsonb_build_object(
    'batches', batch_ids, 'gap', gap.id, 'closed', gap_closed, 'time', gap.after_created_at, 'id', gap.after_id
  );
end
$$;
comment on function private.next_shipment is 'About max_bytes of rows that ClickHouse lacks. It changes nothing: they come again until the receipt is acknowledged.';

revoke all on function private.next_shipment from public;
grant execute on function private.next_shipment to service_role;
