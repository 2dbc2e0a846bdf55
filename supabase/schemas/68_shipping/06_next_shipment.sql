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
  page_size constant integer := 20000;
  pieces text[];
  bytes bigint;
  gap private.shipping_gaps;
  gap_rows integer := 0;
  log record;
begin
  if not exists (select from private.shipping s where s.target = next_shipment.target) then
    perform private.fail(409, 'SHIPPING_TARGET_CHANGED', 'Shipping was turned off, or pointed at another table.');
  end if;

  -- New rows first, so that a long backfill does not make them late.
  select o.lines, o.bytes, o.receipt into pieces, bytes, receipt from private.read_outbox('clickhouse', max_bytes) o;

  -- Then the newest partition that was there before shipping began.
  select g.* into gap
  from private.shipping_gaps g
  join private.log_partitions p using (month, status)
  where p.state <> 'archived'
  order by g.month desc, g.status
  limit 1;
  gap.after_created_at := greatest(gap.after_created_at, gap.month);
  for log in
    select s.* from private.shipping_lines s
    where s.status = gap.status and s.created_at >= gap.after_created_at and s.created_at < gap.month + interval '1 month'
      and (s.created_at, s.id) > (gap.after_created_at, gap.after_id)
    order by s.created_at, s.id
    limit page_size
  loop
    exit when bytes >= max_bytes;
    pieces := pieces || log.line;
    bytes := bytes + octet_length(log.line);
    gap_rows := gap_rows + 1;
    gap.after_created_at := log.created_at;
    gap.after_id := log.id;
  end loop;

  lines := array_to_string(pieces, E'\n');
  size := cardinality(pieces);
  more := gap.id is not null or bytes >= max_bytes
    or exists (select from private.shipping_outbox o where o.reader = 'clickhouse' and o.id > (receipt ->> 'last')::bigint);
  receipt := receipt || jsonb_build_object(
    'gap', gap.id, 'closed', bytes < max_bytes and gap_rows < page_size, 'time', gap.after_created_at, 'id', gap.after_id
  );
end
$$;
comment on function private.next_shipment is 'About max_bytes of rows that ClickHouse lacks. It changes nothing: they come again until the receipt is acknowledged.';

revoke all on function private.next_shipment from public;
grant execute on function private.next_shipment to service_role;
