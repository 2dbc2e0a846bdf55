create function private.is_bare_day(moment timestamptz) returns boolean
language sql immutable parallel safe set search_path = '' as $$
  select (moment at time zone 'UTC')::time = '00:00'
$$;
comment on function private.is_bare_day is 'Whether a date came with no time of day.';

create type private.review_likeness as enum ('SAME', 'UNSURE', 'ANOTHER');

create function private.review_likeness(stored public.reviews, fields jsonb, is_stale boolean) returns private.review_likeness
language plpgsql stable set search_path = '' as $$
declare
  fetched public.reviews := jsonb_populate_record(null::public.reviews, fields);
  stored_author text := private.named_author(stored.author_name);
  fetched_author text := private.named_author(fetched.author_name);
  -- Each is null where there is nothing to compare.
  same_author boolean := private.same_author(stored.author_name, fetched.author_name);
  same_text boolean;
  same_date boolean := case
    when not stored.created_at_approximate and fetched.created_at_approximate is not true
    then fetched.created_at = stored.created_at or fetched.created_at is not distinct from stored.edited_at
  end;
  same_instant boolean := same_date and not private.is_bare_day(fetched.created_at);
begin
  if same_author then
    return 'SAME';
  end if;
  same_text := coalesce(private.same_words(stored.content, fetched.content), private.same_words(stored.title, fetched.title));

  -- People change their names, but then something else has to vouch for the review.
  if not same_author then
    return case
      when same_text and (same_date is not false or length(fetched.content) >= 30) then 'SAME'
      when same_date and same_text is null and (stored.rating <> fetched.rating) is not true then 'SAME'
      when same_instant then 'UNSURE'
      else 'ANOTHER'
    end;
  end if;

  return case
    when same_text or same_instant then 'SAME'
    when same_text is null and (same_date is not false or num_nonnulls(fetched.content, fetched_author) = 0) then 'SAME'
    -- Only one of them is signed, and all else differs.
    when not same_date and fields ? 'author_name' and stored_author is distinct from fetched_author then 'ANOTHER'
    -- An edit can move a date, but only forwards.
    when not same_date and not same_text and not is_stale and fetched.created_at < stored.created_at - interval '36 hours' then 'ANOTHER'
    else 'UNSURE'
  end;
end
$$;
comment on function private.review_likeness is 'Whether a fetch is of the review that is stored under its id. UNSURE could be an edit or someone else''s review.';

revoke all on function private.is_bare_day, private.review_likeness from public;
