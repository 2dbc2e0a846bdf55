begin;
select no_plan();

select tests.create_tenant('acme'), tests.create_tenant('rival');
prepare set_role as select private.set_member_role(tests.id('acme'), tests.id($1), $2);
prepare remove as select private.remove_member(tests.id('acme'), tests.id($1));

select tests.act_as('rival-owner');
select throws_ok($$execute set_role('acme-member', 'admin')$$, 'PT404', null, 'to a stranger the organization does not exist');
select throws_ok($$execute remove('acme-member')$$, 'PT404', null, 'nor can a stranger remove anyone');

select tests.act_as('acme-member');
select throws_ok($$execute set_role('acme-member', 'admin')$$, 'PT403', null, 'a member cannot raise their own role');
select throws_ok($$execute remove('acme-admin')$$, 'PT403', null, 'or remove another');
select throws_ok($$select private.rename_organization(tests.id('acme'), 'Mine')$$, 'PT403', null, 'or rename');

select tests.act_as('acme-admin');
select throws_ok($$execute set_role('acme-admin', 'owner')$$, 'PT403', 'No one can raise their own role.');
select throws_ok($$execute set_role('acme-member', 'owner')$$, 'PT403', 'You cannot give a role above your own.');
select throws_ok($$execute set_role('acme-owner', 'member')$$, 'PT403', null, 'an admin cannot demote an owner');
select throws_ok($$execute remove('acme-owner')$$, 'PT403', null, 'or remove one');
select throws_ok($$select private.delete_organization(tests.id('acme'))$$, 'PT403', null, 'or delete the organization');
select throws_ok($$execute set_role('rival-owner', 'admin')$$, 'PT404', null, 'a role change adds no one');
select lives_ok($$execute set_role('acme-member', 'admin')$$, 'an admin makes another admin');
select lives_ok($$execute set_role('acme-admin', 'member')$$, 'and steps down');
select results_eq(
  $$select user_id, role::text from public.members order by members.role$$,
  $$values (tests.id('acme-admin'), 'member'), (tests.id('acme-member'), 'admin'), (tests.id('acme-owner'), 'owner')$$,
  'only those two roles changed'
);
select lives_ok($$execute remove('acme-admin')$$, 'a member leaves');
select is_empty('select from public.organizations', 'and no longer sees the organization');

select * from finish();
rollback;
