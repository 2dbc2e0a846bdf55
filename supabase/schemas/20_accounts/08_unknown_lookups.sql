-- The command holds a well-formed id and never the sender's own text, so it is safe to paste.
create function private.unknown_platform(given text) returns text
language sql immutable set search_path = '' as $$
  select format('platform: "%s" is not known. ', given) || case id
    when given then format('Add it with: reviewops platforms add %s', id)
    else format('An id has lowercase letters, digits and hyphens. Send "%1$s", and if that is new add it with: reviewops platforms add %1$s', id)
  end
  from coalesce(nullif(left(btrim(regexp_replace(lower(given), '[^a-z0-9-]+', '-', 'g'), '-'), 63), ''), 'my-platform') id
$$;
comment on function private.unknown_platform is 'The refusal of a platform, with the command that adds it.';

revoke all on function private.unknown_platform from public;
grant execute on function private.unknown_platform to authenticated, service_role;

create function private.unknown_operation_type(given text) returns text
language sql immutable set search_path = '' as $$
  select format('operationType: "%s" is not known. ', given) || case id
    when given then format('Add it with: reviewops operations add %s', id)
    else format('An id has capital letters, digits and underscores. Send "%1$s", and if that is new add it with: reviewops operations add %1$s', id)
  end
  from regexp_replace(upper(regexp_replace(given, '([a-z])([A-Z])', '\1_\2', 'g')), '[^A-Z0-9_]+', '_', 'g') words,
    coalesce(nullif(left(ltrim(words, '_0123456789'), 63), ''), 'MY_OPERATION') id
$$;
comment on function private.unknown_operation_type is 'The refusal of an operation type, with the command that adds it.';

revoke all on function private.unknown_operation_type from public;
