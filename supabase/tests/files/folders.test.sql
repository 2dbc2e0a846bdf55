begin;
select no_plan();

select tests.create_tenant('acme'), tests.create_tenant('rival'), tests.create_staff('support');
prepare add as insert into storage.objects (bucket_id, name) values ('screenshots', $1 || '/new.png');
prepare listed as select path from private.list_files('screenshots', tests.id('acme')::text);
insert into storage.objects (bucket_id, name, created_at) values
  ('screenshots', tests.id('acme') || '/old.png', now() - interval '181 days'),
  ('review-photos', tests.id('acme') || '/old.png', now() - interval '181 days'),
  ('review-photos', tests.id('gone') || '/photo.png', now());

select tests.act_as('anon');
select is_empty('select from storage.objects', 'a visitor sees no file');
select tests.act_as('rival-owner');
select is_empty('listed', 'nor does a stranger');
select throws_ok($$execute add(tests.id('acme'))$$, '42501', null, 'who cannot add one');
select tests.act_as('support');
select isnt_empty('listed', 'support reads');
select throws_ok($$execute add(tests.id('acme'))$$, '42501', null, 'and adds nothing');
select tests.act_as('acme-member');
select lives_ok($$execute add(tests.id('acme'))$$, 'a member adds to their folder');
select throws_ok($$execute add('not-a-uuid')$$, '42501', null, 'and to no other');
select tests.act_as('acme-owner');
select is_empty($$update storage.objects set name = name || 'x' returning 1$$, 'no one moves a file');

select tests.act_as('service_role');
select set_eq(
  $$select * from private.expired_files(100000) where split_part(path, '/', 1) in (tests.id('acme')::text, tests.id('gone')::text)$$,
  $$values ('screenshots', tests.id('acme') || '/old.png'), ('review-photos', tests.id('gone') || '/photo.png')$$,
  'old screenshots and a deleted organization''s files expire; old photos do not'
);

select * from finish();
rollback;
