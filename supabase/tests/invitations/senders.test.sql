begin;
select no_plan();

select tests.create_tenant('acme');
update public.memberships set role = 'owner' where user_id = tests.id('acme-admin');
prepare pending as select email from public.pending_invitations where organization_id = tests.id('acme') order by email;

select tests.act_as('acme-admin');
select private.invite(tests.id('acme'), 'a@example.com', 'owner', 'a'), private.invite(tests.id('acme'), 'b@example.com', 'admin', 'b');
select tests.act_as('acme-owner');
select private.invite(tests.id('acme'), 'c@example.com', 'owner', 'c');

select private.set_member_role(tests.id('acme'), tests.id('acme-admin'), 'admin');
select results_eq('pending', $$values ('b@example.com'), ('c@example.com')$$, 'a demotion revokes invitations above the new role');
select private.remove_member(tests.id('acme'), tests.id('acme-admin'));
select results_eq('pending', $$values ('c@example.com')$$, 'and a removal all of that person''s');

select * from finish();
rollback;
