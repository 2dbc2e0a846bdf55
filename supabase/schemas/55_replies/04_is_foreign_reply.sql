create function private.is_foreign_reply(reply public.replies, shown text) returns boolean
language sql immutable set search_path = '' as $$
  select shown is not null and shown is distinct from reply.content
    and not exists (select from unnest(reply.sent_contents || reply.replaces) known where private.same_words(known, shown))
$$;
comment on function private.is_foreign_reply is 'Whether the platform shows a reply that was not sent from here, and that no member chose to replace.';

revoke all on function private.is_foreign_reply from public;
