begin;
select no_plan();

select tests.create_tenant('acme');
select tests.log_in('acme-account', 'SSF');
select private.roll_up_organizations((tests.at() at time zone 'UTC')::date, 'SUCCESS');
create temporary view fleet as
select sum(total) from private.log_rollups where dimension = 'operation' and grain = '0';
create temporary table before as table fleet;
select isnt_empty($$select from private.organization_rollups where organization_id = tests.id('acme')$$, 'it has rollups of its own');

select private.delete_organization(tests.id('acme'));

select is_empty($$select from private.organization_rollups where organization_id = tests.id('acme')$$, 'they go with it');
select ok((table fleet) >= (table before), 'the fleet''s counters do not fall');
select is((select count(*) from public.operation_logs where organization_id = tests.id('acme')), 3::bigint, 'its logs stay');
select lives_ok(
  $$select private.roll_up_organizations((tests.at() at time zone 'UTC')::date, 'FAILED')$$, 'and do not stop their month from being archived'
);
select tests.act_as('acme-owner');
select is_empty('select from public.operation_logs', 'its former owner reads none of them');

select * from finish();
rollback;
