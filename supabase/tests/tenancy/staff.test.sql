begin;
select no_plan();

select tests.create_tenant('acme'), tests.create_staff('support'), tests.create_staff('boss', 'admin');
update private.settings set value = 'true' where name = 'staff_requires_mfa';
prepare rights as select staff_role::text, staff_needs_second_factor from private.who_am_i();
prepare acme as select id from public.organizations where id = tests.id('acme');
prepare rename as select private.rename_organization(tests.id('acme'), 'Renamed');

select tests.act_as('boss', 'aal1');
select results_eq('rights', 'values (null::text, true)', 'without a second factor the rights wait');
select is_empty('acme', 'and nothing can be read');
select throws_ok('rename', 'PT404', null, 'or changed');
select tests.act_as('acme-owner', 'aal2');
select results_eq('rights', 'values (null::text, false)', 'a second factor alone gives no rights');

select tests.act_as('support');
select results_eq('rights', $$values ('support', false)$$, 'with one they apply');
select isnt_empty('acme', 'support reads');
select throws_ok('rename', 'PT403', null, 'and changes nothing');
select tests.act_as('boss');
select lives_ok('rename', 'a staff admin acts as an owner');
select throws_ok($$select private.appoint_staff('acme-owner@pgtap.example.com', 'admin')$$, '42501', null, 'but appoints no staff');

select tests.act_as('postgres');
insert into public.memberships (organization_id, user_id) values (tests.id('acme'), tests.id('boss'));
update private.settings set value = 'false' where name = 'staff_requires_mfa';
select tests.act_as('boss');
select throws_ok($$select private.set_member_role(tests.id('acme'), auth.uid(), 'owner')$$, 'PT403', 'No one can raise their own role.');
select tests.act_as('support', 'aal1');
select isnt_empty('acme', 'the setting turns the second factor off');

select tests.act_as('service_role');
select throws_ok($$select private.appoint_staff('acme-owner@pgtap.example.com', 'admin')$$, 'PT404', null, 'an unconfirmed address is not appointed');
select private.dismiss_staff(tests.id('support'));
select tests.act_as('support');
select is_empty('acme', 'dismissal needs no new token');

select * from finish();
rollback;
