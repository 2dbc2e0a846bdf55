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

-- As a database from before the trigger on staff may hold it.
reset role;
select tests.create_tenant('other');
update auth.users set email_confirmed_at = now() where id = tests.id('other-owner');
insert into private.invitations (organization_id, email, role, token_hash, invited_by, expires_at)
select tests.id('acme'), u.email, 'owner', 'd', tests.id('other-admin'), now() + interval '1 day'
from auth.users u where u.id = tests.id('other-owner');
select tests.act_as('other-owner');
select throws_ok(
  $$select private.accept_invitation('d')$$, 'PT403', 'The sender of this invitation may no longer give its role. Ask for a new one.',
  'the sender''s right is checked again on acceptance'
);

select * from finish();
rollback;
