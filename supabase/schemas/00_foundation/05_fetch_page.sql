-- A loop, so that the rows past the limit are never printed. One of them can be a hundred times its stored size.
create function private.fetch_page(page refcursor, max_bytes integer, out rows json, out is_full boolean)
language plpgsql set search_path = '' as $$
declare
  lines text[] := '{}';
  line text;
  bytes bigint := 0;
begin
  loop
    fetch page into line;
    exit when not found or bytes >= max_bytes;
    lines := lines || line;
    bytes := bytes + octet_length(line);
  end loop;
  is_full := found;
  rows := '[' || array_to_string(lines, ',') || ']';
  close page;
end
$$;
comment on function private.fetch_page is 'The caller''s own cursor of JSON rows, up to the row that reaches max_bytes, and whether more were left.';

revoke all on function private.fetch_page from public;
grant execute on function private.fetch_page to authenticated, service_role;
