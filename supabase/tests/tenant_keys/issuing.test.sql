begin;
select no_plan();

select tests.create_tenant('acme'), tests.create_tenant('rival');
update private.settings set value = '2' where name = 'keys_per_organization';
prepare issue as select private.issue_tenant_key(tests.id('acme'), $1, 'rok_', convert_to($1, 'UTF8'), monthly_quota => $2);
select private.issue_tenant_key(tests.id('acme'), 'first', 'rok_', 'first');
select set_config('tests.key', (select id::text from private.tenant_keys where key_hash = 'first'), true);
prepare revoke as select private.revoke_tenant_key(current_setting('tests.key')::uuid);
prepare raise_quota as select private.limit_tenant_key(current_setting('tests.key')::uuid, monthly_quota => 10000001);

select tests.act_as('rival-owner');
select throws_ok('execute revoke', 'PT404', null, 'a stranger finds no key');
select tests.act_as('acme-admin');
select throws_ok($$execute issue('second', null)$$, 'PT403', null, 'an admin cannot issue a key');
select throws_ok('execute revoke', 'PT403', null, 'or revoke one');

select tests.act_as('acme-owner');
select throws_ok($$execute issue('second', 10000001)$$, 'PT403', null, 'an owner cannot pass the ceiling');
select throws_ok('execute raise_quota', 'PT403', null, 'later either');
select lives_ok($$execute issue('second', 5)$$, 'but may stay under it');
select throws_ok($$execute issue('third', null)$$, 'PT409', null, 'the number of keys is limited');
select lives_ok('execute revoke', 'an owner revokes');
select lives_ok($$execute issue('third', null)$$, 'which makes room');

select tests.act_as('service_role');
select lives_ok('execute raise_quota', 'the operator may pass the ceiling');
select is_empty($$select from private.admit_tenant_key('first')$$, 'a revoked key is not admitted');
select throws_ok(
  $$select private.charge_tenant_key(current_setting('tests.key')::uuid, 1)$$, 'PT401', null, 'and its batch in flight is undone'
);

select * from finish();
rollback;
