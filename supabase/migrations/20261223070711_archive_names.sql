-- APPROVED-DESTRUCTIVE: a private view and two private functions are made again below, under new names

SET local check_function_bodies = off;

DROP VIEW "private"."partition_lives";

DROP FUNCTION "private"."month_outlives"(date, text);

DROP FUNCTION "private"."seize_log_partition"(date, public.operation_status);

CREATE OR REPLACE FUNCTION private.begin_restore (
  month     date,
  status    public.operation_status,
  hold_days integer
)
  RETURNS SETOF private.archives
  LANGUAGE plpgsql
  SECURITY DEFINER
  SET search_path TO ''
  SET lock_timeout TO '2s'
  AS $function$
#variable_conflict use_variable
declare
  retention private.partition_retention;
  what text := format('The %s entries of %s', status, to_char(month, 'YYYY-MM'));
begin
  select * into retention from private.partition_retention r where (r.month, r.status) = (month, status);
  if not found then
    perform private.fail(404, 'NOT_FOUND', what || ' have no archive.');
  elsif retention.phase in ('open', 'archiving') then
    perform private.fail(409, 'NOT_ARCHIVED', what || ' are still in the database.');
  elsif retention.phase in ('expiring', 'expired') then
    perform private.fail(410, 'ARCHIVE_EXPIRED', what || ' have outlived archive_retention_days, and their archive is deleted.');
  elsif retention.phase = 'stored' then
    -- It is filled apart from the log, so that no report sees half a month. With the check, attaching needs no scan.
    execute format(
      'create table partitions.%I (like public.operation_logs including all, check (status = %L and created_at >= %L and created_at < %L))',
      retention.table_name, status, to_char(month, 'YYYY-MM-DD"Z"'), to_char(month + interval '1 month', 'YYYY-MM-DD"Z"')
    );
    execute format('alter table partitions.%I enable row level security', retention.table_name);
    execute format('revoke all on partitions.%I from public, anon, authenticated, service_role', retention.table_name);
    update private.archives a set phase = 'restoring', restored_files = 0 where (a.month, a.status) = (month, status);
  end if;

  return query
  update private.archives a set held_until = now() + make_interval(days => hold_days)
  where (a.month, a.status) = (month, status)
  returning a.*;
end
$function$;

CREATE OR REPLACE FUNCTION private.drop_archived_partition (
  month  date,
  status public.operation_status
)
  RETURNS text
  LANGUAGE plpgsql
  SECURITY DEFINER
  SET search_path TO ''
  SET lock_timeout TO '2s'
  AS $function$
#variable_conflict use_variable
declare
  retention private.partition_retention;
  rows_in_partition bigint;
begin
  select * into strict retention from private.partition_retention r where (r.month, r.status) = (month, status);
  if retention.phase <> 'archiving'
    or exists (select from private.archive_files f where (f.month, f.status) = (month, status) and not f.verified)
    or exists (select from private.archives a where (a.month, a.status) = (month, status) and a.month + a.rolled_up_days < a.month + interval '1 month')
  then
    perform private.fail(409, 'ARCHIVE_INCOMPLETE', retention.table_name || ' is not yet summarized and verified.');
  end if;
  if private.has_unshipped_logs(month, status) then
    return 'unshipped';
  end if;

  -- The seal stops ingest but not the database's owner. This lock does, and lets readers pass.
  execute format('lock table partitions.%I in share mode', retention.table_name);
  execute format('select count(*) from partitions.%I', retention.table_name) into rows_in_partition;
  if rows_in_partition <> retention.rows then
    delete from private.archive_files f where (f.month, f.status) = (month, status);
    update private.archives a set rolled_up_days = 0 where (a.month, a.status) = (month, status);
    return 'changed';
  end if;

  if not private.lock_log_partition(month, status) then
    return 'locked';
  end if;
  -- From here on readers of the month wait, so a caller that stalls before its commit is cut off.
  perform set_config('idle_in_transaction_session_timeout', '5s', true);
  execute format('drop table partitions.%I', retention.table_name);
  update private.log_partitions p set state = 'archived' where (p.month, p.status) = (month, status);
  update private.archives a set phase = 'stored' where (a.month, a.status) = (month, status);
  return 'dropped';
exception when lock_not_available then
  return 'locked';
end
$function$;

CREATE OR REPLACE FUNCTION private.expire_archives()
  RETURNS TABLE (
    month  date,
    status public.operation_status
  )
  LANGUAGE plpgsql
  SECURITY DEFINER
  SET search_path TO ''
  SET lock_timeout TO '2s'
  AS $function$
declare
  retention private.partition_retention;
begin
  if private.setting('archive_paused')::boolean then
    return;
  end if;

  for retention in select * from private.partition_retention r where r.phase = 'restoring' and r.held_until <= now() loop
    execute format('drop table partitions.%I', retention.table_name);
    update private.archives a set phase = 'stored', held_until = null where (a.month, a.status) = (retention.month, retention.status);
  end loop;

  -- The phase is committed before any file goes, so that no restore can start on half an archive.
  update private.archives a set phase = 'expiring'
  where a.phase = 'stored' and private.retention_end(a.month, 'archive_retention_days') <= now();

  return query select a.month, a.status from private.archives a where a.phase = 'expiring' order by a.month, a.status;
end
$function$;

CREATE OR REPLACE FUNCTION private.expire_shipped_month (
  month date
)
  RETURNS boolean
  LANGUAGE plpgsql
  SET search_path TO ''
  AS $function$
#variable_conflict use_variable
begin
  if private.retention_end(month, 'archive_retention_days') > now() or private.setting('archive_paused')::boolean
    or exists (select from private.log_partitions p where p.month = month and p.state <> 'archived') then
    return false;
  end if;
  -- The gaps send reports over this month back to the rollups.
  insert into private.shipping_gaps (month, status)
  select p.month, p.status from private.log_partitions p where p.month = month
  on conflict do nothing;
  return true;
end
$function$;

CREATE OR REPLACE FUNCTION private.finish_restore (
  month  date,
  status public.operation_status
)
  RETURNS void
  LANGUAGE plpgsql
  SECURITY DEFINER
  SET search_path TO ''
  SET lock_timeout TO '2s'
  AS $function$
#variable_conflict use_variable
declare
  retention private.partition_retention;
  rows_loaded bigint;
begin
  select * into strict retention from private.partition_retention r where (r.month, r.status, r.phase) = (month, status, 'restoring');
  execute format('select count(*) from partitions.%I', retention.table_name) into rows_loaded;
  if rows_loaded <> retention.rows then
    perform private.fail(409, 'RESTORE_INCOMPLETE', format('%s has %s of its %s rows.', retention.table_name, rows_loaded, retention.rows));
  end if;
  execute format('analyze partitions.%I', retention.table_name);

  -- Attaching neither waits for readers and writers nor holds them up.
  execute format(
    'alter table partitions.%I attach partition partitions.%I for values in (%L)',
    'operation_logs_' || to_char(month, 'YYYY_MM'), retention.table_name, status
  );
  update private.log_partitions p set state = 'restored' where (p.month, p.status) = (month, status);
  update private.archives a set phase = 'restored' where (a.month, a.status) = (month, status);
end
$function$;

CREATE OR REPLACE FUNCTION private.lock_log_partition (
  month  date,
  status public.operation_status
)
  RETURNS boolean
  LANGUAGE plpgsql
  SET search_path TO ''
  AS $function$
#variable_conflict use_variable
declare
  table_name text;
begin
  -- Whoever waits for a lock makes all who come later wait too, even under a lock timeout.
  -- So this never joins the queue: it takes every lock at once or none, and looks again for a second.
  for attempt in 1..40 loop
    begin
      select p.table_name into strict table_name from private.log_partitions p
      where (p.month, p.status) = (month, status) for no key update nowait;
      execute format(
        'lock table only partitions.%I, partitions.%I in access exclusive mode nowait',
        'operation_logs_' || to_char(month, 'YYYY_MM'), table_name
      );
      return true;
    exception when lock_not_available then
      perform pg_sleep(0.025);
    end;
  end loop;
  return false;
end
$function$;

CREATE OR REPLACE FUNCTION private.next_archive_step (
  skipped text[] DEFAULT '{}'::text[]
)
  RETURNS TABLE (
    month       date,
    status      public.operation_status,
    table_name  text,
    step        text,
    file_number integer
  )
  LANGUAGE plpgsql
  SET search_path TO ''
  SET "TimeZone" TO 'UTC'
  SET plan_cache_mode TO 'force_custom_plan'
  AS $function$
#variable_conflict use_variable
declare
  archive private.archives;
  last_file private.archive_files;
  ends_at timestamptz;
begin
  select r.month, r.status, r.table_name into month, status, table_name
  from private.partition_retention r
  where (r.phase = 'archiving' or r.phase in ('open', 'restored') and greatest(r.due_at, r.held_until) <= now())
    and r.table_name <> all (skipped) and not private.setting('archive_paused')::boolean
  order by r.month, r.status
  limit 1;
  if not found then
    return;
  end if;

  ends_at := month + interval '1 month';
  select * into archive from private.archives a where (a.month, a.status) = (month, status);
  select * into last_file from private.archive_files f where (f.month, f.status) = (month, status) order by f.number desc limit 1;

  -- A file that was checked before a break in the work may have been deleted or changed since.
  if archive.phase = 'archiving' and archive.worked_at < now() - interval '1 hour' then
    update private.archive_files f set verified = false where (f.month, f.status) = (month, status) and f.verified;
  end if;
  update private.archives a set worked_at = now() where (a.month, a.status) = (month, status);

  if archive.phase is distinct from 'archiving' then
    step := 'seal';
  elsif exists (
    select from public.operation_logs l
    where l.status = status and l.created_at >= coalesce(last_file.last_created_at, month) and l.created_at < ends_at
      and (last_file.number is null or (l.created_at, l.id) > (last_file.last_created_at, last_file.last_id))
    order by l.created_at limit 1 offset 0 -- by the primary key, not by a scan that expects an early match
  ) then
    step := 'write';
    file_number := coalesce(last_file.number, 0) + 1;
  elsif month + archive.rolled_up_days < ends_at then
    step := 'summarize';
  else
    select min(f.number) into file_number from private.archive_files f where (f.month, f.status) = (month, status) and not f.verified;
    step := case when file_number is null then 'drop' else 'verify' end;
  end if;
  return next;
end
$function$;

CREATE OR REPLACE FUNCTION private.retention_end (
  month             date,
  retention_setting text
)
  RETURNS timestamp WITH time zone
  LANGUAGE sql
  STABLE
  SET search_path TO ''
  AS $function$
  select (month + make_interval(months => 1, days => private.setting(retention_setting)::integer)) at time zone 'UTC'
$function$;

CREATE OR REPLACE FUNCTION public.shipping_status (
  OUT target uuid,
  OUT serves_reads boolean,
  OUT queued_rows bigint,
  OUT lag_seconds integer,
  OUT last_error text,
  OUT gaps jsonb
)
  RETURNS record
  LANGUAGE sql
  STABLE
  SET search_path TO ''
  AS $function$
  select
    (select s.target from private.shipping s),
    private.setting('clickhouse_serves_reads')::boolean,
    coalesce(sum(o.size), 0),
    greatest(extract(epoch from now() - min(o.queued_at)), 0)::integer,
    (
      select r.results #>> '{shipping,error}' from private.maintenance_runs r
      where r.results ? 'shipping' order by r.id desc limit 1
    ),
    (
      select coalesce(jsonb_agg(jsonb_build_object(
        'id', g.id, 'month', to_char(g.month, 'YYYY-MM'), 'status', g.status,
        'archived', p.state = 'archived', 'files_loaded', g.files_loaded
      ) order by g.month desc, g.status), '[]')
      from private.shipping_gaps g
      join private.log_partitions p using (month, status)
      where p.state <> 'archived' or private.retention_end(g.month, 'archive_retention_days') > now()
    )
  from private.shipping_outbox o
$function$;

CREATE VIEW "private"."partition_retention" WITH (security_invoker=true) AS  SELECT p.month,
    p.status,
    p.table_name,
    COALESCE((a.phase)::text, 'open'::text) AS phase,
    private.retention_end(p.month,
        CASE p.status
            WHEN 'SUCCESS'::public.operation_status THEN 'success_retention_days'::text
            ELSE 'failure_retention_days'::text
        END) AS due_at,
    private.retention_end(p.month, 'archive_retention_days'::text) AS expires_at,
    a.held_until,
    a.postgres_bytes,
    f.files,
    f.rows,
    f.bytes
   FROM ((private.log_partitions p
     LEFT JOIN private.archives a USING (month, status))
     CROSS JOIN LATERAL ( SELECT (count(*))::integer AS files,
            COALESCE(sum(f_1.rows), (0)::bigint) AS rows,
            COALESCE(sum(f_1.bytes), (0)::bigint) AS bytes
           FROM private.archive_files f_1
          WHERE ((f_1.month = p.month) AND (f_1.status = p.status))) f);

COMMENT ON FUNCTION "private"."lock_log_partition"(date, public.operation_status) IS 'Takes the locks for dropping a partition. False while a long query uses its month.';

COMMENT ON FUNCTION "private"."retention_end"(date, text) IS 'When the last moment of a month is as old as this setting says.';

COMMENT ON TYPE "private"."schema_finding" IS 'One object that breaks one rule, and how to fix it.';

COMMENT ON VIEW "private"."partition_retention" IS 'Each partition with its archive, when it leaves the database and when it leaves the bucket.';

REVOKE ALL ON FUNCTION "private"."lock_log_partition"(date, public.operation_status) FROM PUBLIC;

REVOKE ALL ON FUNCTION "private"."retention_end"(date, text) FROM PUBLIC;

GRANT EXECUTE ON FUNCTION "private"."retention_end"(date, text) TO "service_role";

GRANT SELECT ON TABLE "private"."partition_retention" TO "service_role";
