begin;
select no_plan();

select tests.create_tenant('acme');
set local timezone = 'UTC';
create function tests.see(name text, written text, fields jsonb default '{}', fetched_at timestamptz default null) returns text
language sql as $$
  select tests.collect(tests.fetched(
    'acme-account', name, jsonb_build_object('created_at', '2024-' || written, 'author_name', 'Ada') || fields, fetched_at
  ));
  select concat_ws(' ',
    case when created_at_approximate then 'about' end, to_char(created_at, 'MM-DD HH24'),
    'replied ' || to_char(owner_replied_at, 'MM-DD'),
    'edited ' || case when edited_at = now() then 'now' else to_char(edited_at, 'MM-DD') end,
    case when edited_since_reply then 'since' end
  ) from tests.review(name)
$$;

select is(tests.see('a', '03-20', '{"created_at_approximate": true}'), 'about 03-20 00', 'a guess is marked');
select is(tests.see('a', '04-09', '{"created_at_approximate": true}'), 'about 03-20 00', 'and does not drift with later fetches');
select is(tests.see('a', '03-22 10:00', '{}', now() - interval '1 day'), '03-22 10', 'an exact date replaces it, even from an older fetch');
select is(tests.see('a', '03-01', '{"created_at_approximate": true}'), '03-22 10', 'a guess never replaces an exact date');
select is(tests.see('a', '03-22'), '03-22 10', 'nor does its day');
select is(tests.see('a', '03-22 19:00'), '03-22 19', 'a date that alone has changed is a correction');

select tests.see('a', '03-22 19:00', '{"content": "Good"}');
select is(tests.see('a', '04-22'), '03-22 19', 'unless the fetch leaves out the text, which may have changed');

select tests.see('b', '03-01', '{"content": "Crashes &amp; hangs<br>", "owner_reply": "Fixed", "owner_replied_at": "2024-03-02"}');
select is(tests.see('b', '03-01', '{"content": "Crashes & hangs", "rating": 1}'), '03-01 00 replied 03-02', 'tidier text and a field filled in are no edit');
select is(tests.see('b', '05-01', '{"content": "Still crashes"}'), '03-01 00 replied 03-02 edited 05-01 since', 'an edit keeps the first date');
select is(
  tests.collect(tests.fetched('acme-account', 'b', '{"created_at": "2024-05-01", "content": "Still crashes"}')),
  '{0, 0, 1}', 'and is no news the next time'
);
select is(
  array(select id from public.list_reviews(tests.id('acme'), edited_since_reply => true)),
  array[(tests.review('b')).id], 'it can be listed'
);
select is(
  tests.see('b', '05-01', '{"owner_reply": "Fixed again", "owner_replied_at": "2024-05-04"}'),
  '03-01 00 replied 03-02 edited 05-01', 'a rewritten reply answers it, and keeps its first date too'
);
select is(tests.see('b', '05-01', '{"owner_replied_at": "2024-05-04"}'), '03-01 00 replied 03-02 edited 05-01', 'however often it is fetched');
select is(tests.see('b', '05-01', '{"rating": 2}'), '03-01 00 replied 03-02 edited now since', 'an undated edit takes the time of its fetch');
select is((public.write_reply((tests.review('b')).id, 'Fixed again')).edited_since_reply, false, 'a member can stand by the reply');

select is(
  tests.see('c', '03-01', '{"edited_at": "2024-04-01", "owner_reply": "Sorry", "owner_replied_at": "2024-03-02"}'),
  '03-01 00 replied 03-02 edited 04-01 since', 'a platform may date the edit itself'
);
select is(
  tests.see('c', '03-01', '{"owner_replied_at": "2024-02-20", "owner_replied_at_approximate": true}'),
  '03-01 00 replied 03-02 edited 04-01 since', 'a guess does not replace a reply''s date either'
);

create function tests.both_versions() returns integer[] language sql as $$
  select tests.collect(
    tests.fetched('acme-account', 'd', '{"author_name": "Ada", "content": "First"}'),
    tests.fetched('acme-account', 'd', '{"author_name": "Ada", "content": "Second", "owner_reply": "Thanks"}')
  )
$$;
select tests.both_versions();
select is(tests.both_versions(), '{0, 0, 2}', 'a batch with two versions is safe to send again');

select * from finish();
rollback;
