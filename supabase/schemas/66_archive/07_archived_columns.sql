create function private.archived_columns(names text[]) returns table (name text, type regtype, place bigint)
language plpgsql stable set search_path = '' as $$
declare
  column_row record;
begin
  for column_row in
    select coalesce(a.attname, n.name) as name, a.atttypid, n.place
    from (
      select attname::text, atttypid from pg_attribute
      where attrelid = 'public.operation_logs'::regclass and attnum > 0 and not attisdropped and attgenerated = ''
    ) a
    full join unnest(names) with ordinality n (name, place) on n.name = a.attname
  loop
    -- Otherwise a column that someone adds to the log would be dropped without ever being archived.
    if column_row.atttypid is null or column_row.place is null then
      perform private.fail(500, 'ARCHIVE_COLUMNS_DIFFER', format(
        'operation_logs and _shared/archive/columns.ts must have the same columns, but only one has "%s".', column_row.name
      ));
    end if;
    return query select column_row.name, column_row.atttypid::regtype, column_row.place;
  end loop;
end
$$;
comment on function private.archived_columns is 'The type and place of each column that an archive holds. Fails unless they are all of the log''s.';

revoke all on function private.archived_columns from public;
