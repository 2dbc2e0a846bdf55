create function private.until_or_for_good(until timestamptz) returns timestamptz
language plpgsql stable set search_path = '' as $$
declare
  -- Not infinity, which JSON and most languages cannot read as a time.
  for_good constant timestamptz := '9999-12-31T00:00:00Z';
begin
  if until <= now() then
    perform private.fail(400, 'INVALID_REQUEST', 'until: must be in the future, or be left out to mean for good.');
  end if;
  return least(until, for_good);
end
$$;
comment on function private.until_or_for_good is 'When a pause or a mute ends.';

revoke all on function private.until_or_for_good from public;
