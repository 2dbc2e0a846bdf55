-- Row by row, since the size of a row as text is known only once it is printed.
create function private.read_outbox(reader text, max_bytes integer, out lines text[], out bytes bigint, out receipt jsonb)
language plpgsql stable set search_path = '' set timezone = 'UTC' set plan_cache_mode = force_generic_plan set jit = off as $$
declare
  batch private.shipping_outbox;
  whole bigint[] := '{}';
  line text;
begin
  lines := '{}';
  bytes := 0;
  for batch in select * from private.shipping_outbox o where o.reader = read_outbox.reader order by o.id limit 5000 loop
    for line in
      select case
        when reader = 'clickhouse' then (select s.line from private.shipping_lines s where (s.created_at, s.id) = (k.created_at, k.id) limit 1)
        else (select p.line from private.published_lines p where (p.created_at, p.id) = (k.created_at, k.id) limit 1)
      end
      from unnest(batch.times[batch.sent + 1:], batch.ids[batch.sent + 1:]) k (created_at, id)
    loop
      batch.sent := batch.sent + 1;
      continue when line is null; -- the database's owner has deleted it
      lines := lines || line;
      bytes := bytes + octet_length(line);
      exit when bytes >= max_bytes;
    end loop;
    if batch.sent = batch.size then
      whole := whole || batch.id;
    end if;
    exit when bytes >= max_bytes;
  end loop;
  receipt := jsonb_build_object('batches', whole, 'last', batch.id, 'sent', batch.sent);
end
$$;
comment on function private.read_outbox is 'The rows that have waited longest for a reader, up to max_bytes and one row. They come again until the receipt is acknowledged.';

-- Ids are never reused, so a receipt from before a reader was reset matches nothing.
create function private.acknowledge_outbox(receipt jsonb) returns void
language sql set search_path = '' as $$
  delete from private.shipping_outbox o
  where o.id = any (array(select jsonb_array_elements_text(receipt -> 'batches')::bigint));

  update private.shipping_outbox o set sent = (receipt ->> 'sent')::integer
  where o.id = (receipt ->> 'last')::bigint and o.sent < (receipt ->> 'sent')::integer;
$$;
comment on function private.acknowledge_outbox is 'Lets go of the rows that read_outbox gave. Safe to repeat.';

revoke all on function private.read_outbox, private.acknowledge_outbox from public;
grant execute on function private.read_outbox, private.acknowledge_outbox to service_role;
