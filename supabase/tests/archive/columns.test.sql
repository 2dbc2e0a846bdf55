begin;
select plan(2);

select throws_like(
  $$select private.archived_columns(array(
    select attname::text from pg_attribute
    where attrelid = 'public.operation_logs'::regclass and attnum > 0 and attgenerated = '' and attname <> 'user_agent'
  ))$$,
  '%only one has "user_agent"%', 'a column of the log that the files would lack stops the archive'
);
select throws_like(
  $$select private.archived_columns(array(
    select attname::text from pg_attribute where attrelid = 'public.operation_logs'::regclass and attnum > 0 and attgenerated = ''
  ) || '{region}')$$,
  '%only one has "region"%', 'and so does one that the log lacks'
);

select * from finish();
rollback;
