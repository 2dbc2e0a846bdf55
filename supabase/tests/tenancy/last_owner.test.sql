begin;
select no_plan();

select tests.create_tenant('acme');

select tests.act_as('acme-owner');
select throws_ok($$select private.remove_member(tests.id('acme'), auth.uid())$$, 'PT409', null, 'the last owner cannot leave');
select throws_ok($$select private.set_member_role(tests.id('acme'), auth.uid(), 'admin')$$, 'PT409', null, 'or step down');
select throws_ok('select private.delete_me()', 'PT409', null, 'or delete themselves');
select tests.act_as('service_role');
select throws_ok($$select private.remove_member(tests.id('acme'), tests.id('acme-owner'))$$, 'PT409', null, 'the rule binds the secret key');
select tests.act_as('postgres');
select throws_ok($$delete from auth.users where id = tests.id('acme-owner')$$, 'PT409', null, 'and Auth');

update public.memberships set role = 'owner' where user_id = tests.id('acme-admin');
select throws_ok(
  $$delete from public.memberships where organization_id = tests.id('acme')$$, 'PT409', null, 'two owners cannot go in one statement'
);
select lives_ok($$delete from auth.users where id = tests.id('acme-owner')$$, 'one of two can');

select tests.act_as('acme-admin');
select lives_ok($$select private.delete_organization(tests.id('acme'))$$, 'the last owner goes with the organization');
select lives_ok('select private.delete_me()', 'and is then free to go');

select * from finish();
rollback;
