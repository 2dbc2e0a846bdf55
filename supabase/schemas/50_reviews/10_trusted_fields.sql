create function private.trusted_fields(stored public.reviews, origin public.review_metadata, fetched private.fetched_review)
returns jsonb
language plpgsql stable set search_path = '' as $$
declare
  without_reply jsonb := fetched.fields - '{owner_reply, owner_replied_at}'::text[];
  shown text := fetched.fields ->> 'owner_reply';
  grace interval;
begin
  if fetched.fetched_at < origin.fetched_at then
    -- An older fetch can know only one thing better.
    return case when stored.created_at_approximate and not fetched.fields @> '{"created_at_approximate": true}'
      then jsonb_build_object('created_at', fetched.fields -> 'created_at')
    end;
  end if;
  if origin.reply_changed_at is null then
    return fetched.fields;
  end if;

  -- Platforms moderate and cache, so for a while they go on showing what a worker replaced. A new text is news.
  grace := make_interval(mins => private.setting('reply_grace_minutes')::integer);
  if fetched.fetched_at <= origin.reply_changed_at or fetched.fetched_at < origin.reply_changed_at + grace and (
    shown is null or not coalesce(private.same_words(shown, stored.owner_reply), false) and exists (
      select from public.review_history h
      where h.review_id = stored.id and h.field = 'ownerReply' and h.replaced_at >= origin.reply_changed_at - grace
        and private.same_words(h.previous, shown)
    )
  ) then
    return without_reply;
  end if;
  return fetched.fields;
end
$$;
comment on function private.trusted_fields is 'The fields of a fetch that are not known to be out of date. Null if none is left.';

revoke all on function private.trusted_fields from public;
