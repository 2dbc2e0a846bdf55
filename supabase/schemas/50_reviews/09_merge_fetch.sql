create function private.is_rewritten(before public.reviews, after public.reviews) returns boolean
language plpgsql immutable set search_path = '' as $$
begin
  return (
    before.rating <> after.rating
    or not private.same_words(before.content, after.content) or not private.same_words(before.title, after.title)
  ) is true;
end
$$;
comment on function private.is_rewritten is 'Whether its author changed a review. A field that is only filled in or cleared is the scraper''s doing.';

-- Many platforms show the date of the last edit. Where nothing was edited, a new date is a correction.
create function private.first_date(stored timestamptz, fetched timestamptz, was_edited boolean) returns timestamptz
language plpgsql immutable set search_path = '' as $$
begin
  return case
    when private.is_bare_day(fetched) and not private.is_bare_day(stored)
      and stored - fetched between interval '-14 hours' and interval '36 hours' then stored
    when was_edited then least(stored, fetched)
    else coalesce(fetched, stored)
  end;
end
$$;
comment on function private.first_date is 'Which of two dates to keep for a review or a reply. A day never replaces a time on that day.';

create function private.merge_fetch(stored public.reviews, fetched private.fetched_review) returns public.reviews
language plpgsql stable set search_path = '' as $$
declare
  merged public.reviews := jsonb_populate_record(stored, fetched.fields - '{edited_at}'::text[]);
  written_at timestamptz := merged.created_at;
  is_guess boolean := fetched.fields @> '{"created_at_approximate": true}';
  is_redated boolean := not is_guess and not stored.created_at_approximate and written_at > stored.created_at;
  is_edit boolean := fetched.is_reread is not true and (
    private.is_rewritten(stored, merged)
    or stored.content is null and merged.content is not null and is_redated and written_at > stored.created_at + interval '36 hours'
  );
  edited_at timestamptz := fetched.fields ->> 'edited_at';
  replied_at timestamptz := merged.owner_replied_at;
begin
  if merged.owner_reply is null then
    merged.owner_replied_at := null;
    merged.owner_reply_edited_at := null;
  elsif stored.owner_reply is not null then
    if fetched.fields @> '{"owner_replied_at_approximate": true}' then
      replied_at := coalesce(stored.owner_replied_at, replied_at);
    end if;
    if not private.same_words(stored.owner_reply, merged.owner_reply) then
      merged.owner_reply_edited_at := case when replied_at > stored.owner_replied_at then replied_at else fetched.fetched_at end;
    end if;
    merged.owner_replied_at := private.first_date(stored.owner_replied_at, replied_at, merged.owner_reply_edited_at is not null);
  end if;

  merged.created_at_approximate := is_guess and stored.created_at_approximate;
  merged.created_at := case
    -- "A month ago" is said until two have passed, so the earlier guess is the nearer.
    when merged.created_at_approximate then least(stored.created_at, written_at)
    when stored.created_at_approximate then written_at
    when is_guess or fetched.keeps_date then stored.created_at
    else private.first_date(
      stored.created_at, written_at,
      is_edit or stored.edited_at is not null
      -- A fetch that does not show the text may hide an edit, and no review is written after its reply.
      or stored.content is not null and fetched.fields ->> 'content' is null
      or stored.rating is not null and fetched.fields ->> 'rating' is null and stored.content is null
      or written_at > merged.owner_replied_at + interval '36 hours'
    )
  end;

  edited_at := greatest(
    case when edited_at > merged.created_at then least(edited_at, now()) end,
    case when is_edit and is_redated then written_at end
  );
  merged.edited_at := case
    when edited_at > coalesce(stored.edited_at, '-infinity') then edited_at
    when is_edit then greatest(fetched.fetched_at, stored.edited_at)
    else stored.edited_at
  end;
  return merged;
end
$$;
comment on function private.merge_fetch is 'A review with a fetch laid over it. First dates are kept, and a guess never replaces an exact date.';

revoke all on function private.is_rewritten, private.first_date, private.merge_fetch from public;
