SET local check_function_bodies = off;

CREATE OR REPLACE FUNCTION private.fetch_page (
  page      refcursor,
  max_bytes integer,
  OUT       rows json,
  OUT       is_full boolean
)
  RETURNS record
  LANGUAGE plpgsql
  SET search_path TO ''
  AS $function$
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
$function$;

COMMENT ON FUNCTION "private"."fetch_page"(refcursor, integer) IS 'The caller''s own cursor of JSON rows, up to the row that reaches max_bytes, and whether more were left.';

REVOKE ALL ON FUNCTION "private"."fetch_page"(refcursor, integer) FROM PUBLIC;

GRANT EXECUTE ON FUNCTION "private"."fetch_page"(refcursor, integer) TO "authenticated", "service_role";

-- A diff does not see storage.
alter table private.archive_files alter column entry_hashes set storage external;
