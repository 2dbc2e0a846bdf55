create function private.fail(status integer, code text, message text) returns void
language plpgsql set search_path = '' as $$
begin
  -- PTxyz is PostgREST's way to choose an HTTP status. The Edge Functions read it the same way.
  raise exception using errcode = 'PT' || status, hint = code, message = message;
end
$$;
comment on function private.fail is 'Raises an error that reaches the caller with this status, code and message.';

revoke all on function private.fail from public;
grant execute on function private.fail to authenticated, service_role;
