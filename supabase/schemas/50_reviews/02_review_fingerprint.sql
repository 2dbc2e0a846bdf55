create function private.named_author(author_name text) returns text
language plpgsql immutable strict parallel safe set search_path = '' as $$
declare
  name text := lower(btrim(author_name) collate pg_catalog.pg_c_utf8);
begin
  return case when name <> all (array[
    'anonymous', 'anonym', 'anonyme', 'anónimo', 'anônimo', 'anonimo', 'аноним', '익명', '匿名', '匿名用户',
    'a google user', 'google user', 'amazon customer', 'kindle customer', 'a tripadvisor member',
    'customer', 'guest', 'user', 'unknown', 'n/a', '-'
  ]) then name end;
end
$$;
comment on function private.named_author is 'An author''s name for comparing. Null for the names that platforms give to everyone who has none.';

create function private.same_author(one text, other text) returns boolean
language plpgsql immutable strict parallel safe set search_path = '' as $$
begin
  return private.same_words(private.named_author(one), private.named_author(other));
end
$$;
comment on function private.same_author is 'Null unless both are named.';

create function private.review_fingerprint(shop_id uuid, author_name text, content text) returns bigint
language plpgsql immutable parallel safe set search_path = '' as $$
declare
  author text := private.named_author(author_name);
begin
  return case when author is not null or length(content) >= 30 then
    hashtextextended(shop_id::text || coalesce(author, '') || E'\n' || coalesce(btrim(content), ''), 0)
  end;
end
$$;
comment on function private.review_fingerprint is 'Finds a review without its id. Null where many people could have written the same.';

revoke all on function private.named_author, private.same_author, private.review_fingerprint from public;
