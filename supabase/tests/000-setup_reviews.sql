-- The vocabulary of the tests of reviews and replies.

-- A fetch by the named account of a review called NAME, with these fields.
create or replace function tests.fetched(
  account text, name text, fields jsonb default '{}', fetched_at timestamptz default null, shop text default 'shop-1'
) returns jsonb
language sql stable set search_path = '' as $$
  select jsonb_build_object(
    'index', 0, 'account_id', tests.id(account), 'external_shop_id', shop, 'external_review_id', 'pgtap-' || name,
    'fetched_at', fetched_at, 'fields', jsonb_build_object('created_at', tests.at()) || fields
  )
$$;

-- Ingests fetches, and gives {inserted, updated, unchanged}.
create or replace function tests.collect(variadic fetches jsonb[]) returns integer[]
language sql set search_path = '' as $$
  select array[inserted, updated, unchanged] from private.ingest_reviews(to_jsonb(fetches))
$$;

-- The review called NAME, whoever asks.
create or replace function tests.review(name text) returns public.review_details
language sql security definer set search_path = '' as $$
  select d from public.review_details d where d.external_review_id = 'pgtap-' || name
$$;

-- Claims the named account's reply that has been due longest. Null if none is due.
create or replace function tests.claim(account text) returns public.reply_lease
language sql set search_path = '' as $$
  select lease from private.claim_replies(1, account_id => tests.id(account)) lease
$$;

-- The lease on the reply to the review called NAME.
create or replace function tests.lease(name text) returns uuid
language sql set search_path = '' as $$
  select lease_id from public.replies where review_id = (tests.review(name)).id
$$;

-- Lets the lease or the backoff of that reply run out.
create or replace function tests.wait_for(name text) returns void
language sql set search_path = '' as $$
  update public.replies set due_at = now() - interval '1 second'
  where review_id = (tests.review(name)).id and due_at is not null
$$;

select plan(1);
select has_function('tests', 'collect', 'the vocabulary of reviews is installed');
select * from finish();
