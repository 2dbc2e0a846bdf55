create function public.next_publication(topic text, target text, max_bytes integer, out lines text, out receipt jsonb)
language plpgsql stable set search_path = '' set timezone = 'UTC' set jit = off as $$
#variable_conflict use_variable
declare
  page_size constant integer := 20000;
  state private.published_topics;
  pieces text[] := '{}';
  bytes bigint := 0;
  log record;
begin
  select * into state from private.published_topics t where (t.topic, t.target) = (topic, target);
  if not found then
    perform private.fail(409, 'SHIPPING_TARGET_CHANGED', 'Publishing to this topic was turned off, or begun on another topic of its name.');
  end if;

  if state.history_until is null then
    select array_to_string(o.lines, E'\n'), o.receipt into lines, receipt from private.read_outbox(state.reader, max_bytes) o;
    return;
  end if;

  -- The rows from before publishing began go first, oldest first, as a stream's readers expect.
  for log in
    select p.* from private.published_lines p
    where p.created_at between state.after_created_at and state.history_until
      and (p.created_at, p.id) > (state.after_created_at, state.after_id)
    order by p.created_at, p.id
    limit page_size
  loop
    pieces := pieces || log.line;
    bytes := bytes + octet_length(log.line);
    state.after_created_at := log.created_at;
    state.after_id := log.id;
    exit when bytes >= max_bytes;
  end loop;
  lines := array_to_string(pieces, E'\n');
  receipt := jsonb_build_object(
    'topic', topic, 'started', state.started_at, 'time', state.after_created_at, 'id', state.after_id,
    'closed', bytes < max_bytes and cardinality(pieces) < page_size
  );
end
$$;
comment on function public.next_publication is 'About max_bytes of rows that a topic lacks. They come again until the receipt is acknowledged. For the secret key only.';

create function public.acknowledge_publication(receipt jsonb) returns void
language sql set search_path = '' as $$
  select private.acknowledge_outbox(receipt);

  -- Forwards only, since two publishers may acknowledge in either order.
  update private.published_topics t
  set after_created_at = (receipt ->> 'time')::timestamptz, after_id = (receipt ->> 'id')::uuid, history_moved_at = now(),
    history_until = case when not (receipt ->> 'closed')::boolean then t.history_until end
  where (t.topic, t.started_at) = (receipt ->> 'topic', (receipt ->> 'started')::timestamptz)
    and (t.after_created_at, t.after_id) <= ((receipt ->> 'time')::timestamptz, (receipt ->> 'id')::uuid);
$$;
comment on function public.acknowledge_publication is 'Records that Kafka has stored what next_publication gave. Safe to repeat. For the secret key only.';

revoke all on function public.next_publication, public.acknowledge_publication from public, anon, authenticated;
grant execute on function public.next_publication, public.acknowledge_publication to service_role;
