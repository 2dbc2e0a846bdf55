create function private.error_pattern(message text) returns text
language plpgsql immutable strict parallel safe set search_path = '' as $$
declare
  -- Call logs and stack traces follow the first line.
  pattern text := left(split_part(btrim(message, E' \t\r\n'), E'\n', 1), 300);
begin
  pattern := regexp_replace(pattern, '[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}', '<id>', 'gi');
  pattern := regexp_replace(pattern, '[\w.+-]+@[\w-]+(\.[\w-]+)+', '<email>', 'g');
  -- Eight or more letters and digits, with some of each: hashes and request ids, but not "2FA" or "15000ms".
  pattern := regexp_replace(pattern, '\m(?!\d+(ms|s)?\M)(?=[a-z]*\d)[a-z0-9]{8,}\M', '<id>', 'gi');
  pattern := regexp_replace(pattern, '\d+([.:,]\d+)*(?!FA\M)', '<n>', 'g');
  return btrim(regexp_replace(pattern, '\s+', ' ', 'g'));
end
$$;
comment on function private.error_pattern is 'An error message without its ids and numbers, so that repeats group together.';

revoke all on function private.error_pattern from public;
grant execute on function private.error_pattern to authenticated, service_role;
