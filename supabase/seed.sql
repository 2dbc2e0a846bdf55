-- Local sample data. `supabase db push` never runs it.
do $$
begin
  if shobj_description((select oid from pg_database where datname = current_database()), 'pg_database')
    in ('reviewops environment: staging', 'reviewops environment: production')
  then
    raise exception 'Refusing to seed: this database was deployed to as staging or production.';
  end if;
end
$$;

-- The local stack has no second factor.
update private.settings set value = 'false' where name = 'staff_requires_mfa';
