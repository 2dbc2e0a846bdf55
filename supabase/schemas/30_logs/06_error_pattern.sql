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
  -- A 404 and a 503 are different errors. A status is known by the words around it, and marked to be left alone.
  if pattern ~ '[45]\d\d' then
    pattern := regexp_replace(
      pattern, '((?:\mhttp(?:/[\d.]+|error)?|status|code|\merror|\mresponse|\mresponded|\mcrawled)(?: with| is| was)?[ _:=("''<[]{1,4})([45]\d\d)\M(?![.:,]\d| ?ms\M)',
      E'\\1\x01\\2', 'gi'
    );
    pattern := regexp_replace(
      pattern, '(^|[ :([])([45]\d\d)(?=[ ,:(-]{1,3}(?:message=|(?:status|response|error|client error|server error|bad|unauthori[sz]ed|forbidden|not found|gone|proxy auth\w+|unprocessable|too many|internal|service|gateway)\M))',
      E'\\1\x01\\2', 'gi'
    );
    pattern := regexp_replace(pattern, '\m(returned|received|got|with|answered) ([45]\d\d)(?=$|[.,:;)]\D|\.$| (?:from|for|on|at)\M)', E'\\1 \x01\\2', 'gi');
  end if;
  pattern := regexp_replace(pattern, '(?<![\d\u0001])\d+([.:,]\d+)*(?!FA\M)', '<n>', 'g');
  return btrim(regexp_replace(replace(pattern, E'\x01', ''), '\s+', ' ', 'g'));
end
$$;
comment on function private.error_pattern is 'An error message without its ids and numbers, an HTTP status apart, so that repeats group together.';

revoke all on function private.error_pattern from public;
grant execute on function private.error_pattern to authenticated, service_role;
