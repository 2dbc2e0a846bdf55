begin;
select no_plan();

select tests.create_tenant('acme'), tests.create_person('guest'), tests.create_person('other'), tests.create_staff('boss', 'admin');
update auth.users set email_confirmed_at = now() where id in (tests.id('other'), tests.id('boss'));
prepare invite as select private.invite(tests.id('acme'), $1 || '@PGTAP.example.com', $2, $3);
prepare accept as select role::text from private.accept_invitation($1);

select tests.act_as('acme-member');
select throws_ok($$execute invite('guest', 'member', 'a')$$, 'PT403', null, 'a member cannot invite');
select tests.act_as('acme-admin');
select throws_ok($$execute invite('guest', 'owner', 'a')$$, 'PT403', null, 'an admin cannot invite an owner');
select throws_ok($$execute invite('acme-member', 'admin', 'a')$$, 'PT409', null, 'or someone who is a member');
execute invite('guest', 'member', 'first');
execute invite('guest', 'admin', 'second');

select tests.act_as('other');
select throws_ok($$execute accept('second')$$, 'PT403', null, 'the token is no use to another address');
select tests.act_as('guest');
select throws_ok($$execute accept('second')$$, 'PT403', null, 'or to an unconfirmed one');
select tests.act_as('postgres');
update auth.users set email_confirmed_at = now() where id = tests.id('guest');
select tests.act_as('guest');
select throws_ok($$execute accept('first')$$, 'PT404', null, 'a second invitation ends the first');
select results_eq($$execute accept('second')$$, $$values ('admin')$$, 'the invited person joins with the role');
select throws_ok($$execute accept('second')$$, 'PT404', null, 'once');

select tests.act_as('boss');
execute invite('boss', 'owner', 'own');
select throws_ok($$execute accept('own')$$, 'PT403', 'No one can accept their own invitation.');

select tests.act_as('postgres');
execute invite('other', 'owner', 'late');
update private.invitations set expires_at = now() where token_hash = 'late';
select tests.act_as('other');
select throws_ok($$execute accept('late')$$, 'PT410', null, 'an invitation expires');

select tests.act_as('postgres');
execute invite('other', 'owner', 'raise');
insert into public.memberships (organization_id, user_id) values (tests.id('acme'), tests.id('other'));
select tests.act_as('other');
select results_eq($$execute accept('raise')$$, $$values ('member')$$, 'someone who has joined since keeps their role');

select * from finish();
rollback;
