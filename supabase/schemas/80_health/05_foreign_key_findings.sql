create function private.foreign_key_findings() returns setof private.schema_finding
language sql stable set search_path = '' as $$
  select 'foreign_key_without_index', 'warning'::private.finding_level, format('constraint %I on %s', k.conname, r.name),
    format('has no index, so each delete from %s scans the table', k.confrelid::regclass),
    format('create index on %s (%s);', r.name, key.columns), obj_description(k.oid, 'pg_constraint')
  from private.project_relations() r
  join pg_catalog.pg_constraint k on k.conrelid = r.id and k.contype = 'f' and k.conparentid = 0
  cross join lateral (
    select string_agg(quote_ident(a.attname), ', ' order by array_position(k.conkey, a.attnum)) as columns
    from pg_catalog.pg_attribute a where a.attrelid = r.id and a.attnum = any (k.conkey)
  ) key
  where not exists (
    select from pg_catalog.pg_index i
    where i.indrelid = r.id and i.indisvalid
      -- The key's columns must lead the index, in any order.
      and (i.indkey::smallint[])[0:least(cardinality(k.conkey), i.indnkeyatts) - 1] @> k.conkey
      and (i.indpred is null or pg_get_expr(i.indpred, r.id) = format('(%s IS NOT NULL)', key.columns))
  )
$$;
comment on function private.foreign_key_findings is 'Foreign keys that no index serves.';

revoke all on function private.foreign_key_findings from public;
grant execute on function private.foreign_key_findings to service_role;
