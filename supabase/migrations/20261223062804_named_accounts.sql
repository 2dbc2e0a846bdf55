insert into private.settings (name, value, description) values
  ('tenant_key_account_limit', '1000', 'A tenant key registers no account on first use once its organization has this many.'),
  ('secret_key_account_limit', '100000', 'The secret key registers no account on first use once the organization has this many.');

-- APPROVED-DESTRUCTIVE: the block only adds columns.
-- A restore that is under way fills a table apart from the log, which has to gain the log's new columns too.
do $$
declare
  restoring text;
begin
  for restoring in
    select p.table_name from private.archives a join private.log_partitions p using (month, status) where a.phase = 'restoring'
  loop
    execute format(
      'alter table partitions.%I add empty_fields text[], add item_count integer, add tags jsonb, add will_retry boolean not null default false',
      restoring
    );
  end loop;
end
$$;
