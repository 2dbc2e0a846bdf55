begin;
select no_plan();

create function pg_temp.alerts_after_check() returns text language plpgsql as $$
begin
  set local role service_role;
  perform private.check_health();
  reset role;
  return (
    select string_agg(concat_ws(' ', kind, subject), '; ' order by kind, subject) from public.alerts
    where resolved_at is null and kind in ('SecurityCheck', 'DatabaseBudget', 'StorageBudget')
  );
end
$$;

update private.settings set value = '0' where name = 'database_budget_mb';
update private.settings set value = '100000' where name = 'storage_budget_mb';
select is(pg_temp.alerts_after_check(), null, 'a sound project has no alert, and a budget of 0 is off');

create table public.open_notes ("Body" text);
select is(pg_temp.alerts_after_check(), 'SecurityCheck table_without_rls public.open_notes', 'an error opens an alert, and a note does not');
select pg_temp.alerts_after_check();
select is((select count(*) from public.alerts where subject like '%open_notes'), 1::bigint, 'the next run does not repeat it');
alter table public.open_notes enable row level security;
select is(pg_temp.alerts_after_check(), null, 'fixing it resolves the alert');

insert into storage.objects (bucket_id, name, metadata) values ('archives', 'large', '{"size": 0}');
prepare fill (int) as
update storage.objects set metadata = jsonb_build_object('size', $1 * 1000::bigint * 1024 * 1024) where name = 'large';

execute fill(74);
select is(pg_temp.alerts_after_check(), null, '74% is quiet');
execute fill(75);
select is(pg_temp.alerts_after_check(), 'StorageBudget warning', '75% is a warning');
execute fill(90);
select is(pg_temp.alerts_after_check(), 'StorageBudget critical; StorageBudget warning', '90% is critical');
execute fill(10);
update private.settings set value = '1' where name = 'database_budget_mb';
select is(pg_temp.alerts_after_check(), 'DatabaseBudget critical; DatabaseBudget warning', 'each budget has its own alerts');

select * from finish();
rollback;
