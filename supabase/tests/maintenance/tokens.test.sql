begin;
select plan(9);
delete from private.maintenance_tokens where true;

select sha256(convert_to(private.issue_maintenance_token('{alerts}'), 'UTF8')) as hash into temporary minute;
select sha256(convert_to(private.issue_maintenance_token(null), 'UTF8')) as hash into temporary daily;
select sha256(convert_to(private.issue_maintenance_token(null), 'UTF8')) as hash into temporary stale;
update private.maintenance_tokens set issued_at = now() - interval '6 minutes' where token_hash = (select hash from stale);

select ok(not private.redeem_maintenance_token(hash, null), 'a token for some jobs does not start a full run') from minute;
select ok(not private.redeem_maintenance_token(hash, '{archive}'), 'nor other jobs') from minute;
select ok(private.redeem_maintenance_token(hash, '{alerts}'), 'it starts its own') from minute;
select ok(not private.redeem_maintenance_token(hash, '{alerts}'), 'once') from minute;
select ok(private.redeem_maintenance_token(hash, null), 'a token for a full run starts one') from daily;
select ok(not private.redeem_maintenance_token(hash, null), 'an old token starts nothing') from stale;

update private.maintenance_tokens set issued_at = now() - interval '2 hours' where true;
select private.issue_maintenance_token(null);
select is((select count(*) from private.maintenance_tokens), 1::bigint, 'tokens that never arrived are cleared');

select tests.act_as('service_role');
select throws_ok('select private.issue_maintenance_token(null)', '42501', null, 'the API roles cannot issue one');
select throws_ok($$insert into private.maintenance_tokens values ('x')$$, '42501', null, 'or plant one');

select * from finish();
rollback;
