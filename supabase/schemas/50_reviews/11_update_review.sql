-- Its statements find one row by its key, so their plans are kept, unlike those of ingest.
create function private.update_review(review uuid, fetches private.fetched_review[], out changed boolean, out refused integer[])
language plpgsql set search_path = '' set plan_cache_mode = auto as $$
declare
  stored public.reviews;
  stored_origin public.review_metadata;
  merged public.reviews;
  origin public.review_metadata;
  fetched private.fetched_review;
  likeness private.review_likeness;
  is_unsure boolean := false;
  has_new_reply boolean;
begin
  select * into stored from public.reviews r where r.id = review;
  select * into stored_origin from public.review_metadata m where m.review_id = review;
  merged := stored;
  origin := stored_origin;

  foreach fetched in array fetches loop
    likeness := private.review_likeness(merged, fetched.fields, fetched.fetched_at < origin.fetched_at);
    if likeness = 'ANOTHER' and fetched.is_reread is not true then
      refused := refused || fetched.index;
      continue;
    end if;
    is_unsure := is_unsure or likeness = 'UNSURE' and fetched.fetched_at >= origin.fetched_at;
    fetched.fields := private.trusted_fields(merged, origin, fetched);
    continue when fetched.fields is null;

    merged := private.merge_fetch(merged, fetched);
    merged.account_id := coalesce(merged.account_id, fetched.account_id);
    origin := jsonb_populate_record(origin, fetched.fields);
    origin.fetched_at := greatest(origin.fetched_at, fetched.fetched_at);
  end loop;

  has_new_reply := merged.owner_reply is not null and private.same_words(stored.owner_reply, merged.owner_reply) is not true;
  -- A batch with several versions, when it is sent again, ends where it began.
  if cardinality(fetches) > 1 and not private.is_rewritten(stored, merged) then
    merged.edited_at := stored.edited_at;
    is_unsure := false;
  end if;
  if cardinality(fetches) > 1 and merged.owner_reply = stored.owner_reply then
    merged.owner_reply_edited_at := stored.owner_reply_edited_at;
  end if;

  changed := jsonb_populate_record(merged, jsonb_build_object('account_id', stored.account_id)) is distinct from stored
    or (origin.external_business_id, origin.source, origin.has_booking_detail)
      is distinct from (stored_origin.external_business_id, stored_origin.source, stored_origin.has_booking_detail);

  if private.is_rewritten(stored, merged) and merged.edited_at is distinct from stored.edited_at and not has_new_reply then
    origin.edited_since_reply := origin.reply_state <> 'NONE';
  elsif has_new_reply or merged.edited_at is distinct from stored.edited_at then
    origin.edited_since_reply := (merged.edited_at > coalesce(merged.owner_reply_edited_at, merged.owner_replied_at)) is true;
  end if;

  if changed or merged.account_id is distinct from stored.account_id then
    update public.reviews r
    set account_id = merged.account_id, created_at = merged.created_at, created_at_approximate = merged.created_at_approximate,
      edited_at = merged.edited_at, rating = merged.rating, author_name = merged.author_name, title = merged.title,
      content = merged.content, owner_reply = merged.owner_reply, owner_replied_at = merged.owner_replied_at,
      owner_reply_edited_at = merged.owner_reply_edited_at, updated_at = now()
    where r.id = review;
  end if;
  if origin is distinct from stored_origin then
    update public.review_metadata m
    set fetched_at = origin.fetched_at, external_business_id = origin.external_business_id, source = origin.source,
      has_booking_detail = origin.has_booking_detail, edited_since_reply = origin.edited_since_reply
    where m.review_id = review;
  end if;
  if is_unsure and changed or merged.owner_reply is distinct from stored.owner_reply then
    perform private.reconcile_reply(merged, origin.reply_state, merged.owner_reply is distinct from stored.owner_reply, is_unsure);
  end if;
end
$$;
comment on function private.update_review is 'Merges the fetches of one locked review in order. Gives the indexes of those that are of another review.';

revoke all on function private.update_review from public;
