create function private.reseal_credentials(key_id text, changes jsonb) returns integer
language sql set search_path = '' as $$
  with resealed as (
    update private.account_credentials c set key_id = reseal_credentials.key_id, sealed = change.sealed
    from jsonb_to_recordset(changes) as change (account_id uuid, was text, sealed text)
    -- Tokens that a worker stored in the meantime are newer, and stay.
    where c.account_id = change.account_id and c.sealed = change.was
    returning 1
  )
  select count(*)::integer from resealed
$$;
comment on function private.reseal_credentials is 'Moves tokens to another key, and counts those that were moved.';

revoke all on function private.reseal_credentials from public;
grant execute on function private.reseal_credentials to service_role;
