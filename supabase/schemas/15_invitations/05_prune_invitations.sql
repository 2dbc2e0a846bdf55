-- Definer: no API role may delete an invitation directly.
create function private.prune_invitations() returns void
language sql security definer set search_path = '' as $$
  -- Not at once: for a while its sender sees that it expired, and its link says so.
  delete from private.invitations i where i.expires_at < now() - interval '30 days'
$$;
comment on function private.prune_invitations is 'Deletes the invitations that expired a month ago, and with them a stranger''s address.';

revoke all on function private.prune_invitations from public;
grant execute on function private.prune_invitations to service_role;
