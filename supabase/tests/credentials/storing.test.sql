begin;
select no_plan();

select tests.create_tenant('acme'), tests.create_tenant('rival'), tests.create_staff('support');
prepare store as select private.store_credentials(tests.id('acme-account'), 'old', $1);
prepare forget as select private.delete_credentials(tests.id('acme-account'));
prepare reseal as select private.reseal_credentials('new', jsonb_build_array(
  jsonb_build_object('account_id', tests.id('acme-account'), 'was', $1::text, 'sealed', 'resealed')
));

select tests.act_as('rival-owner');
select throws_ok($$execute store('x')$$, 'PT404', null, 'a stranger finds no account');
select tests.act_as('support');
select throws_ok($$execute store('x')$$, 'PT403', null, 'support cannot store tokens');
select tests.act_as('acme-member');
select throws_ok($$execute store('x')$$, 'PT403', null, 'nor can a member');
select throws_ok('execute forget', 'PT403', null, 'or delete them');
select tests.act_as('acme-admin');
select lives_ok($$execute store('first')$$, 'an admin can');

select tests.act_as('service_role');
execute store('refreshed');
select results_eq($$execute reseal('first')$$, 'values (0)', 'a rotation does not undo a refresh that overtook it');
select results_eq($$execute reseal('refreshed')$$, 'values (1)', 'and otherwise moves the row');
select results_eq('execute forget', 'values (true)', 'tokens can be deleted');
select results_eq('execute forget', 'values (false)', 'twice without an error');

select * from finish();
rollback;
