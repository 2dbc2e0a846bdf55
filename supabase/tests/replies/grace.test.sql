begin;
select no_plan();

select tests.create_tenant('acme');
create function tests.show(reply text) returns text language sql as $$
  select tests.collect(tests.fetched('acme-account', 'a', jsonb_build_object('owner_reply', reply)));
  select concat_ws(' ', reply_state, owner_reply) from tests.review('a')
$$;
create function tests.post(minutes_ago integer) returns void language sql as $$
  select tests.claim('acme-account'), private.report_reply_success(tests.lease('a'));
  update public.review_metadata set reply_changed_at = now() - make_interval(mins => minutes_ago)
  where review_id = (tests.review('a')).id
$$;

select tests.show(null), public.write_reply((tests.review('a')).id, 'One'), tests.post(1);
select is(tests.show(null), 'POSTED One', 'a reply that the platform does not show yet is still posted');
select public.write_reply((tests.review('a')).id, 'Two'), tests.post(1);
select is(tests.show('One'), 'POSTED Two', 'so is an edit');
select public.withdraw_reply((tests.review('a')).id);
select is((tests.review('a')).reply_state, 'WITHDRAWING', 'withdrawing it queues a deletion');
select tests.post(1);
select is(tests.show('Two'), 'NONE', 'which lags as well');
select is(tests.show('By hand'), 'POSTED By hand', 'a text that is new is believed at once');

select public.write_reply((tests.review('a')).id, 'Three'), tests.post(30);
select is(tests.show(null), 'POSTED Three', 'half an hour is within the grace period');
select public.change_setting('reply_grace_minutes', '20');
select is(tests.show(null), 'NONE', 'after it, the platform is believed');

select * from finish();
rollback;
