begin;
select no_plan();

select tests.create_tenant('acme');
create function tests.by(author text, content text, written text) returns jsonb language sql as $$
  select jsonb_build_object('author_name', author, 'content', content, 'created_at', '2024-' || written || 'Z')
$$;
-- Stores one review, queues a reply, and sends another under the same id.
create function tests.outcome(stored jsonb, fetched jsonb) returns text language plpgsql as $$
declare
  name text := gen_random_uuid();
  code text;
begin
  perform tests.collect(tests.fetched('acme-account', name, stored)), public.write_reply((tests.review(name)).id, 'Thanks');
  select rejected -> 0 ->> 'code' into code from private.ingest_reviews(jsonb_build_array(tests.fetched('acme-account', name, fetched)));
  return (select concat_ws(' ', code, content, reply_conflict) from tests.review(name));
end
$$;

select is(tests.outcome(stored, fetched), expected, description) from (values
  (tests.by('Ada', 'Fast', '07-23 00:00'), tests.by('Dee', 'Slow', '07-29 00:00'), 'DIFFERENT_REVIEW Fast', 'author, date and text all differ'),
  (tests.by('Ada', 'Fast', '07-23 00:00'), tests.by('Dee', 'Slow', '07-23 00:00'), 'DIFFERENT_REVIEW Fast', 'a shared day vouches for nothing'),
  (tests.by('Ada', 'Good', '07-23 00:00'), tests.by('Dee', 'Good', '07-29 00:00'), 'DIFFERENT_REVIEW Good', 'nor does a common text'),
  (tests.by('Ada', 'Fast', '07-23 00:00'), tests.by('Dee', null, '07-29 00:00'), 'DIFFERENT_REVIEW Fast', 'a bare rating by someone else'),
  (tests.by('Ada', 'Fast', '07-23 00:00'), tests.by(null, 'Slow', '07-29 00:00'), 'DIFFERENT_REVIEW Fast', 'an unsigned review over a signed one'),
  (tests.by('Anonymous', 'Fast', '07-23 00:00'), tests.by('Dee', 'Slow', '07-29 00:00'), 'DIFFERENT_REVIEW Fast', 'and the reverse'),
  (tests.by(null, 'Fast', '07-23 00:00'), tests.by(null, 'Slow', '07-01 00:00'), 'DIFFERENT_REVIEW Fast', 'an edit cannot come before its review'),
  (tests.by('Ada', 'Fast', '07-23 00:00'), tests.by('ada ', 'Slow', '07-29 00:00'), 'Slow', 'an author edits'),
  (tests.by('Ada', 'Fast', '07-23 00:00'), tests.by('Ada L.', 'Fast', '07-23 00:00'), 'Fast', 'or changes their name'),
  (tests.by('O&#39;Neil', 'Fast', '07-23 00:00'), tests.by('O''Neil', 'Slow', '07-29 00:00'), 'Slow', 'markup in a name makes no other author'),
  (tests.by(null, 'Fast', '07-23 10:11'), tests.by(null, 'Slow', '07-23 10:11'), 'Slow', 'an exact time vouches for an unsigned edit'),
  (tests.by(null, 'Fast', '07-23 00:00'), tests.by(null, 'Slow', '07-29 00:00'), 'Slow REVIEW_CHANGED', 'with nothing to vouch for it, the reply waits'),
  (tests.by('Ada', 'Fast', '07-23 10:11'), tests.by('Dee', 'Slow', '07-23 10:11'), 'Slow REVIEW_CHANGED', 'as it does with only the time')
) cases (stored, fetched, expected, description);

select is(
  tests.collect(
    tests.fetched('acme-account', 'a', tests.by('Ada', 'Fast', '07-23 00:00') || '{"rating": 5}'),
    tests.fetched('acme-account', 'a', tests.by('Dee', 'Slow', '07-29 00:00')),
    tests.fetched('acme-account', 'a', '{"created_at": "2024-07-23T00:00Z", "owner_reply": "Thanks"}')
  ),
  '{1, 0, 1}', 'another review is refused within a batch too'
);
select results_eq(
  $$select rating, author_name, content, owner_reply, reply_state::text from tests.review('a')$$,
  $$values (5.0, 'Ada', 'Fast', 'Thanks', 'POSTED')$$, 'and the rest is merged in order'
);

select tests.collect(tests.fetched('acme-account', 'a', tests.by('Ada', null, '07-23 00:00') || '{"rating": 1, "owner_reply": null, "title": "New"}'));
select public.write_reply((tests.review('a')).id, 'Draft'), public.withdraw_reply((tests.review('a')).id);
select bag_eq(
  $$select field, previous from public.review_history where review_id = (tests.review('a')).id$$,
  $$values ('rating', '5.00'), ('content', 'Fast'), ('ownerReply', 'Thanks'), ('reply', 'Draft')$$,
  'whatever is overwritten or cleared is history, and what is only filled in is not'
);

select * from finish();
rollback;
