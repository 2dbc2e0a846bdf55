-- APPROVED-DESTRUCTIVE: a private view and function are made again with more columns and arguments; no row is lost.
SET local check_function_bodies = off;

DROP VIEW "private"."partition_retention";

DROP FUNCTION "private"."roll_up_organizations"(date, public.operation_status);

ALTER TABLE "private"."archive_files"
  ADD COLUMN "part" integer NOT NULL DEFAULT 1;

ALTER TABLE "private"."archive_files"
  ADD COLUMN "entry_hashes" bigint[];

ALTER TABLE "private"."archives"
  ADD COLUMN "part" integer NOT NULL DEFAULT 1;

ALTER TABLE "private"."archives"
  ADD COLUMN "has_late_rows" boolean NOT NULL DEFAULT false;

ALTER TABLE "private"."organization_rollups"
  ADD COLUMN "late_summaries" private.log_summary[] NOT NULL DEFAULT '{}'::private.log_summary[];

ALTER TABLE "private"."organization_rollups"
  ADD COLUMN "predates_hashes" boolean NOT NULL DEFAULT false;

CREATE OR REPLACE FUNCTION private.admit_late_entry (
  created_at      timestamp with time zone,
  id              uuid,
  status          public.operation_status,
  organization_id uuid
)
  RETURNS boolean
  LANGUAGE plpgsql
  SET search_path TO ''
  AS $function$
begin
  if private.may_be_archived(created_at, id, organization_id) then
    return false;
  end if;
  return private.open_late_part(date_trunc('month', created_at at time zone 'UTC')::date, status);
end
$function$;

CREATE OR REPLACE FUNCTION private.attach_partition (
  table_name text,
  month      date,
  status     public.operation_status
)
  RETURNS void
  LANGUAGE plpgsql
  SET search_path TO ''
  AS $function$
begin
  -- Attaching neither waits for readers and writers nor holds them up.
  execute format(
    'alter table partitions.%I attach partition partitions.%I for values in (%L)',
    'operation_logs_' || to_char(month, 'YYYY_MM'), table_name, status
  );
end
$function$;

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
  perform from private.archives a where (a.month, a.status) = (month, status) for no key update;
  select * into retention from private.partition_retention r where (r.month, r.status) = (month, status);
  if not found then
    perform private.fail(404, 'NOT_FOUND', what || ' have no archive.');
  elsif retention.phase in ('open', 'archiving') then
    perform private.fail(409, 'NOT_ARCHIVED', what || ' are still in the database.');
  elsif retention.phase in ('expiring', 'expired') then
    perform private.fail(410, 'ARCHIVE_EXPIRED', what || ' have outlived archive_retention_days, and their archive is deleted.');
  elsif retention.phase = 'stored' then
    -- It is filled apart from the log, so that no report sees half a month.
    perform private.create_unattached_partition(retention.table_name, month, status);
    update private.archives a set phase = 'restoring', restored_files = 0 where (a.month, a.status) = (month, status);
  end if;

  return query
  update private.archives a set held_until = now() + make_interval(days => hold_days)
  where (a.month, a.status) = (month, status)
  returning a.*;
end
$function$;

CREATE OR REPLACE FUNCTION private.create_unattached_partition (
  table_name text,
  month      date,
  status     public.operation_status
)
  RETURNS void
  LANGUAGE plpgsql
  SET search_path TO ''
  AS $function$
begin
  -- With the check, attaching needs no scan.
  execute format(
    'create table partitions.%I (like public.operation_logs including all, check (status = %L and created_at >= %L and created_at < %L))',
    table_name, status, to_char(month, 'YYYY-MM-DD"Z"'), to_char(month + interval '1 month', 'YYYY-MM-DD"Z"')
  );
  execute format('alter table partitions.%I enable row level security', table_name);
  execute format('revoke all on partitions.%I from public, anon, authenticated, service_role', table_name);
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
  part integer := (select a.part from private.archives a where (a.month, a.status) = (month, status));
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
  execute format('lock table partitions.%I in share mode', retention.table_with_rows);
  execute format('select count(*) from partitions.%I', retention.table_with_rows) into rows_in_partition;
  if rows_in_partition <> (
    select coalesce(sum(f.rows), 0) from private.archive_files f where (f.month, f.status, f.part) = (month, status, part)
  ) then
    delete from private.archive_files f where (f.month, f.status, f.part) = (month, status, part);
    update private.archives a set rolled_up_days = 0 where (a.month, a.status) = (month, status);
    return 'changed';
  end if;

  if not private.lock_log_partition(month, status) then
    return 'locked';
  end if;
  -- From here on readers of the month wait, so a caller that stalls before its commit is cut off.
  perform set_config('idle_in_transaction_session_timeout', '5s', true);
  execute format('drop table partitions.%I', retention.table_with_rows);
  update private.log_partitions p set state = 'archived' where (p.month, p.status) = (month, status);
  update private.archives a set phase = 'stored', has_late_rows = false where (a.month, a.status) = (month, status);
  if retention.has_late_rows then
    update private.organization_rollups r set summaries = r.summaries || r.late_summaries, late_summaries = '{}'
    where r.status = status and (r.starts_at at time zone 'UTC') >= month and (r.starts_at at time zone 'UTC') < month + interval '1 month'
      and r.late_summaries <> '{}';
  end if;
  return 'dropped';
exception when lock_not_available then
  return 'locked';
end
$function$;

CREATE OR REPLACE FUNCTION private.entry_hash (
  created_at timestamp with time zone,
  id         uuid
)
  RETURNS bigint
  LANGUAGE sql
  IMMUTABLE
  SET search_path TO ''
  AS $function$
  select uuid_hash_extended(id, (extract(epoch from created_at - '2000-01-01Z'::timestamptz) * 1000000)::bigint)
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
  where a.phase = 'stored' and not a.has_late_rows and private.retention_end(a.month, 'archive_retention_days') <= now();

  return query select a.month, a.status from private.archives a where a.phase = 'expiring' order by a.month, a.status;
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
  names text;
begin
  select * into strict retention from private.partition_retention r where (r.month, r.status, r.phase) = (month, status, 'restoring');
  execute format('select count(*) from partitions.%I', retention.table_name) into rows_loaded;
  if rows_loaded <> retention.rows then
    perform private.fail(409, 'RESTORE_INCOMPLETE', format('%s has %s of its %s rows.', retention.table_name, rows_loaded, retention.rows));
  end if;
  execute format('analyze partitions.%I', retention.table_name);

  -- Late entries that wait for their part move in with the others.
  if retention.has_late_rows then
    if not private.lock_log_partition(month, status) then
      perform private.fail(503, 'DATABASE_UNAVAILABLE', 'A long query uses this month. Run the restore again.');
    end if;
    select string_agg(quote_ident(attname), ', ') into names from pg_attribute
    where attrelid = 'public.operation_logs'::regclass and attnum > 0 and not attisdropped and attgenerated = '';
    execute format('insert into partitions.%1$I (%2$s) select %2$s from partitions.%3$I', retention.table_name, names, retention.table_with_rows);
    execute format('drop table partitions.%I', retention.table_with_rows);
  end if;

  perform private.attach_partition(retention.table_name, month, status);
  update private.log_partitions p set state = 'restored' where (p.month, p.status) = (month, status);
  update private.archives a set phase = 'restored', has_late_rows = false where (a.month, a.status) = (month, status);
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
  table_name text := (select r.table_with_rows from private.partition_retention r where (r.month, r.status) = (month, status));
begin
  -- Whoever waits for a lock makes all who come later wait too, even under a lock timeout.
  -- So this never joins the queue: it takes every lock at once or none, and looks again for a second.
  for attempt in 1..40 loop
    begin
      perform from private.log_partitions p where (p.month, p.status) = (month, status) for no key update nowait;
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

CREATE OR REPLACE FUNCTION private.may_be_archived (
  created_at      timestamp with time zone,
  id              uuid,
  organization_id uuid
)
  RETURNS boolean
  LANGUAGE plpgsql
  STABLE
  SET search_path TO ''
  SET "TimeZone" TO 'UTC'
  AS $function$
#variable_conflict use_variable
begin
  -- Of either status, since an entry that is sent again with the other one is the same entry.
  return exists (
    select from private.archive_files f
    join private.archives a using (month, status)
    where f.month = date_trunc('month', created_at)::date and created_at between f.first_created_at and f.last_created_at
      and not (a.has_late_rows and f.part = a.part)
      and case when f.entry_hashes is not null then private.entry_hash(created_at, id) = any (f.entry_hashes) else exists (
        select from private.organization_rollups r
        where (r.organization_id, r.dimension, r.starts_at, r.status) = (organization_id, 'operation', date_trunc('day', created_at), f.status)
          and r.predates_hashes
      ) end
  );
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
  where (
      r.phase = 'archiving'
      or (r.phase in ('open', 'restored') or r.phase = 'stored' and r.has_late_rows) and greatest(r.due_at, r.held_until) <= now()
    )
    and r.table_name <> all (skipped) and not private.setting('archive_paused')::boolean
  order by r.month, r.status
  limit 1;
  if not found then
    return;
  end if;

  ends_at := month + interval '1 month';
  -- Locked, since a late entry may put the archive back a phase.
  select * into archive from private.archives a where (a.month, a.status) = (month, status) for no key update;
  select * into last_file from private.archive_files f
  where (f.month, f.status, f.part) = (month, status, archive.part) order by f.number desc limit 1;

  -- A file that was checked before a break in the work may have been deleted or changed since.
  if archive.phase = 'archiving' and archive.worked_at < now() - interval '1 hour' then
    update private.archive_files f set verified = false where (f.month, f.status, f.part) = (month, status, archive.part) and f.verified;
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
    select coalesce(max(f.number), 0) + 1 into file_number from private.archive_files f where (f.month, f.status) = (month, status);
  elsif month + archive.rolled_up_days < ends_at then
    step := 'summarize';
  else
    select min(f.number) into file_number from private.archive_files f where (f.month, f.status) = (month, status) and not f.verified;
    step := case when file_number is null then 'drop' else 'verify' end;
  end if;
  return next;
end
$function$;

CREATE OR REPLACE FUNCTION private.open_late_part (
  month  date,
  status public.operation_status
)
  RETURNS boolean
  LANGUAGE plpgsql
  SET search_path TO ''
  AS $function$
#variable_conflict use_variable
declare
  archive private.archives;
  table_name text;
begin
  select * into archive from private.archives a where (a.month, a.status) = (month, status);
  if archive.phase in ('stored', 'restoring') and archive.has_late_rows then
    return true;
  end if;
  select p.table_name || '_late' into table_name from private.log_partitions p where (p.month, p.status, p.state) = (month, status, 'archived');
  if not found or archive.phase in ('expiring', 'expired') then
    return false;
  end if;

  -- In turn with the makers of months, and after any step of the archive that is under way.
  perform pg_advisory_xact_lock(hashtextextended('reviewops.create_log_partitions', 0));
  select * into archive from private.archives a where (a.month, a.status) = (month, status) for no key update;
  if not found or archive.phase in ('expiring', 'expired') then
    return false;
  elsif archive.phase = 'archiving' then
    -- History is still being loaded. The part is begun again later, so that no entry has to be refused.
    delete from private.archive_files f where (f.month, f.status, f.part) = (month, status, archive.part);
    update private.archives a set phase = 'stored', held_until = now() + interval '1 hour' where (a.month, a.status) = (month, status);
  elsif not archive.has_late_rows then
    perform private.create_unattached_partition(table_name, month, status);
    perform private.attach_partition(table_name, month, status);
    update private.archives a set has_late_rows = true, part = a.part + 1 where (a.month, a.status) = (month, status);
  end if;
  return true;
end
$function$;

CREATE OR REPLACE FUNCTION private.read_sealed_logs (
  month       date,
  status      public.operation_status,
  file_number integer,
  columns     text[],
  max_rows    integer,
  max_bytes   integer                 DEFAULT NULL::integer
)
  RETURNS SETOF json
  LANGUAGE plpgsql
  STABLE
  SECURITY DEFINER
  SET search_path TO ''
  SET "TimeZone" TO 'UTC'
  SET work_mem TO '32MB'
  AS $function$
#variable_conflict use_variable
declare
  table_name text;
  previous private.archive_files;
  cells text;
  line json;
  bytes bigint := 0;
begin
  select r.table_with_rows into strict table_name from private.partition_retention r where (r.month, r.status, r.phase) = (month, status, 'archiving');
  select f.* into previous from private.archive_files f
  join private.archives a using (month, status, part)
  where (f.month, f.status, f.number) = (month, status, file_number - 1);

  -- A payload travels as text, since JavaScript would round its numbers.
  select string_agg(format(
    case c.type
      when 'jsonb'::regtype then '%I::text'
      when 'text[]'::regtype then 'to_jsonb(%I)::text'
      when 'timestamptz'::regtype then 'to_char(%I, ''YYYY-MM-DD"T"HH24:MI:SS.US"Z"'')'
      else '%I'
    end, c.name
  ), ', ' order by c.place)
  into cells from private.archived_columns(columns) c;

  -- A loop, so that wide rows past the byte limit are never read.
  for line in execute
    format('select json_build_array(%s) from partitions.%I where (created_at, id) > ($1, $2) order by created_at, id limit $3', cells, table_name)
    using coalesce(previous.last_created_at, '-infinity'), previous.last_id, max_rows
  loop
    exit when bytes > 0 and bytes + octet_length(line::text) > max_bytes;
    bytes := bytes + octet_length(line::text);
    return next line;
  end loop;
end
$function$;

CREATE OR REPLACE FUNCTION private.record_archive_file (
  month            date,
  status           public.operation_status,
  number           integer,
  rows             integer,
  bytes            integer,
  first_created_at timestamp with time zone,
  last_created_at  timestamp with time zone,
  last_id          uuid,
  path             text,
  sha256           text
)
  RETURNS void
  LANGUAGE sql
  SET search_path TO ''
  AS $function$
  insert into private.archive_files (month, status, number, rows, bytes, first_created_at, last_created_at, last_id, path, sha256, part)
  select month, status, number, rows, bytes, first_created_at, last_created_at, last_id, path, sha256, a.part
  from private.archives a where (a.month, a.status) = (record_archive_file.month, record_archive_file.status)
$function$;

CREATE OR REPLACE FUNCTION private.reject_logs (
  entries           private.log_entry[],
  only_organization uuid
)
  RETURNS TABLE (
    index   integer,
    code    text,
    message text
  )
  LANGUAGE plpgsql
  SET search_path TO ''
  SET plan_cache_mode TO 'force_custom_plan'
  AS $function$
declare
  oldest timestamptz := now() - make_interval(days => private.setting('archive_retention_days')::integer);
  newest timestamptz := now() + interval '1 day';
  closed_successes tstzmultirange;
  closed_failures tstzmultirange;
begin
  select
    range_agg(c.period) filter (where c.status = 'SUCCESS'), range_agg(c.period) filter (where c.status = 'FAILED')
  into closed_successes, closed_failures
  from private.hold_log_partitions(array(
    select distinct date_trunc('month', d.day at time zone 'UTC')::date
    from (
      select distinct date_bin('1 day', e.created_at, '2000-01-01Z') from unnest(entries) e
      where e.created_at between oldest and newest
    ) d (day)
  )) c;

  return query
  select e.index, verdict.code, case verdict.code
    when 'UNKNOWN_ACCOUNT' then format('accountId: there is no account %s. Register it with POST api/accounts.', e.account_id)
    when 'ORGANIZATION_REQUIRED' then 'organizationId: is required with the secret key, for an account that is given by name. The logger has an option of that name.'
    when 'UNKNOWN_ORGANIZATION' then coalesce(
      'organizationId: this key writes to no organization ' || e.organization_id || '.',
      format('writtenWith: it was logged with the key %s…, whose organization this key does not write to.', e.written_with)
    )
    when 'UNKNOWN_PLATFORM' then private.unknown_platform(e.platform)
    when 'UNKNOWN_OPERATION_TYPE' then private.unknown_operation_type(e.operation_type)
    when 'TOO_FAR_AHEAD' then 'createdAt: more than a day ahead. Check the sender''s clock.'
    when 'TOO_OLD' then 'createdAt: older than the archive keeps.'
    when 'PARTITION_SEALED' then case
      when private.may_be_archived(e.created_at, e.id, coalesce(a.organization_id, n.organization_id))
        then 'createdAt: this entry is in the archive already, or may be.'
      else 'createdAt: this month''s partition is sealed while it is archived or restored. Send the entry again afterwards.'
    end
  end
  from unnest(entries) e
  left join public.platform_accounts a
    on a.id = e.account_id and (only_organization is null or a.organization_id = only_organization)
  left join private.named_entries(entries, only_organization) n on n.index = e.index
  left join public.operation_types t on t.id = e.operation_type
  cross join lateral (
    select case
      when a.id is null and e.account_id is not null then 'UNKNOWN_ACCOUNT'
      when n.refusal is not null then n.refusal
      when t.id is null then 'UNKNOWN_OPERATION_TYPE'
      when e.created_at > newest then 'TOO_FAR_AHEAD'
      when e.created_at < oldest then 'TOO_OLD'
      when e.created_at <@ case e.status when 'SUCCESS' then closed_successes else closed_failures end then case
        when not private.admit_late_entry(e.created_at, e.id, e.status, coalesce(a.organization_id, n.organization_id)) then 'PARTITION_SEALED'
      end
    end as code
  ) verdict
  where verdict.code is not null;
end
$function$;

CREATE OR REPLACE FUNCTION private.roll_up_organizations (
  day     date,
  status  public.operation_status,
  is_late boolean                 DEFAULT false
)
  RETURNS void
  LANGUAGE sql
  SET search_path TO ''
  AS $function$
  insert into private.organization_rollups as r (organization_id, dimension, starts_at, status, summaries, late_summaries)
  select s.organization_id, dimension, s.starts_at, status,
    case when is_late then '{}' else array_agg(s) end, case when is_late then array_agg(s) else '{}' end
  from unnest(enum_range(null::private.rollup_dimension)) dimension
  cross join private.summarize_logs(
    dimension, day::timestamp at time zone 'UTC', (day + 1)::timestamp at time zone 'UTC',
    step => '1 day', status => status, itemized => true
  ) s
  where exists (select from public.organizations o where o.id = s.organization_id)
  group by s.organization_id, dimension, s.starts_at
  on conflict on constraint organization_rollups_pkey do update
  set summaries = case when is_late then r.summaries else excluded.summaries end, late_summaries = excluded.late_summaries
$function$;

CREATE OR REPLACE FUNCTION private.seal_log_partition (
  month  date,
  status public.operation_status
)
  RETURNS boolean
  LANGUAGE plpgsql
  SECURITY DEFINER
  SET search_path TO ''
  SET lock_timeout TO '2s'
  AS $function$
#variable_conflict use_variable
declare
  retention private.partition_retention;
begin
  -- This waits for the batches in flight, so that every acknowledged row is in the archive.
  perform from private.log_partitions p where (p.month, p.status) = (month, status) for no key update;
  select * into strict retention from private.partition_retention r
  where (r.month, r.status) = (month, status) and (r.phase in ('open', 'restored') or r.phase = 'stored' and r.has_late_rows);

  if retention.has_late_rows then
    update private.archives a set phase = 'archiving', held_until = null, rolled_up_days = 0 where (a.month, a.status) = (month, status);
    return true;
  end if;

  update private.log_partitions p set state = 'sealed' where (p.month, p.status) = (month, status);
  insert into private.archives (month, status, postgres_bytes)
  values (month, status, pg_total_relation_size(format('partitions.%I', retention.table_name)::regclass))
  on conflict on constraint archives_pkey do update set phase = 'archiving', held_until = null;

  -- A restored partition has its files already, but they must prove themselves again. Several parts become one.
  update private.archives a set part = 1, rolled_up_days = 0 where (a.month, a.status) = (month, status) and a.part > 1;
  if found then
    delete from private.archive_files f where (f.month, f.status) = (month, status);
  end if;
  update private.archive_files f set verified = false where (f.month, f.status) = (month, status);
  return true;
exception when lock_not_available then
  return false;
end
$function$;

CREATE OR REPLACE FUNCTION private.settle_archive_file (
  month   date,
  status  public.operation_status,
  number  integer,
  matches boolean
)
  RETURNS void
  LANGUAGE plpgsql
  SET search_path TO ''
  AS $function$
#variable_conflict use_variable
begin
  if matches then
    update private.archive_files f set verified = true, entry_hashes = array(
      -- From its end, since rows of the file before may share its first time.
      select private.entry_hash(l.created_at, l.id) from public.operation_logs l
      where l.status = status and l.created_at between f.first_created_at and f.last_created_at
        and (l.created_at, l.id) <= (f.last_created_at, f.last_id)
      order by l.created_at desc, l.id desc
      limit f.rows
    )
    where (f.month, f.status, f.number) = (month, status, number);
  else
    delete from private.archive_files f where (f.month, f.status) = (month, status) and f.number >= number;
  end if;
end
$function$;

CREATE OR REPLACE FUNCTION private.summarize_sealed_day (
  month  date,
  status public.operation_status
)
  RETURNS void
  LANGUAGE plpgsql
  SECURITY DEFINER
  SET search_path TO ''
  AS $function$
#variable_conflict use_variable
declare
  day date;
  is_late boolean;
begin
  update private.archives a set rolled_up_days = a.rolled_up_days + 1
  where (a.month, a.status, a.phase) = (month, status, 'archiving') and a.month + a.rolled_up_days < a.month + interval '1 month'
  returning a.month + a.rolled_up_days - 1, a.has_late_rows into strict day, is_late;
  perform private.roll_up_organizations(day, status, is_late);
end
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
    f.bytes,
    COALESCE(a.has_late_rows, false) AS has_late_rows,
    (p.table_name ||
        CASE
            WHEN a.has_late_rows THEN '_late'::text
            ELSE ''::text
        END) AS table_with_rows
   FROM ((private.log_partitions p
     LEFT JOIN private.archives a USING (month, status))
     CROSS JOIN LATERAL ( SELECT (count(*))::integer AS files,
            COALESCE(sum(f_1.rows), (0)::bigint) AS rows,
            COALESCE(sum(f_1.bytes), (0)::bigint) AS bytes
           FROM private.archive_files f_1
          WHERE ((f_1.month = p.month) AND (f_1.status = p.status))) f);

COMMENT ON COLUMN "private"."archive_files"."entry_hashes" IS 'The keys of its rows, so that one which is sent again is not counted twice. Set when it is verified.';

COMMENT ON COLUMN "private"."archives"."has_late_rows" IS 'The newest part is still a table, named as the partition with _late.';

COMMENT ON COLUMN "private"."archives"."part" IS 'The newest part. The first is the partition itself, and each further one is entries that came after it had left.';

COMMENT ON COLUMN "private"."organization_rollups"."late_summaries" IS 'Of late rows that are still in the log. They join the summaries as the rows leave.';

COMMENT ON COLUMN "private"."organization_rollups"."predates_hashes" IS 'Its rows were archived before files kept the hashes of their entries.';

COMMENT ON FUNCTION "private"."admit_late_entry"(timestamp with time zone, uuid, public.operation_status, uuid) IS 'Whether an entry for a closed partition can be stored. If so, it has a place until commit. The caller holds the month.';

COMMENT ON FUNCTION "private"."attach_partition"(text, date, public.operation_status) IS 'Makes such a table part of the log.';

COMMENT ON FUNCTION "private"."create_unattached_partition"(text, date, public.operation_status) IS 'Makes an empty table for a month''s successes or failures.';

COMMENT ON FUNCTION "private"."entry_hash"(timestamp with time zone, uuid) IS 'An entry''s key in 64 bits. Hash partitioning uses the same function, so no upgrade of Postgres changes it.';

COMMENT ON FUNCTION "private"."may_be_archived"(timestamp with time zone, uuid, uuid) IS 'Whether a file holds this entry. For a file with no hashes, whether it may hold any of that organization and day.';

COMMENT ON FUNCTION "private"."open_late_part"(date, public.operation_status) IS 'Makes room for entries of an archived partition. False while it is sealed or restored, and once it has expired.';

COMMENT ON FUNCTION "private"."roll_up_organizations"(date, public.operation_status, boolean) IS 'Writes one day of a sealed partition. Safe to repeat.';

COMMENT ON FUNCTION "private"."seal_log_partition"(date, public.operation_status) IS 'Closes a partition to new entries, or begins the part for its late ones. False when a long transaction is still writing to its month.';

COMMENT ON TABLE "private"."archive_files" IS 'The Parquet files that were uploaded. Each starts after the last time and id of the one before, within its part.';

COMMENT ON VIEW "private"."partition_retention" IS 'Each partition with its archive, when it leaves the database and when it leaves the bucket.';

REVOKE ALL ON FUNCTION "private"."admit_late_entry"(timestamp WITH time zone, uuid, public.operation_status, uuid) FROM PUBLIC;

REVOKE ALL ON FUNCTION "private"."attach_partition"(text, date, public.operation_status) FROM PUBLIC;

REVOKE ALL ON FUNCTION "private"."create_unattached_partition"(text, date, public.operation_status) FROM PUBLIC;

REVOKE ALL ON FUNCTION "private"."entry_hash"(timestamp WITH time zone, uuid) FROM PUBLIC;

GRANT EXECUTE ON FUNCTION "private"."entry_hash"(timestamp WITH time zone, uuid) TO "service_role";

REVOKE ALL ON FUNCTION "private"."may_be_archived"(timestamp WITH time zone, uuid, uuid) FROM PUBLIC;

REVOKE ALL ON FUNCTION "private"."open_late_part"(date, public.operation_status) FROM PUBLIC;

REVOKE ALL ON FUNCTION "private"."roll_up_organizations"(date, public.operation_status, boolean) FROM PUBLIC;

REVOKE ALL ("entry_hashes") ON TABLE "private"."archive_files" FROM "service_role";

GRANT UPDATE ("entry_hashes") ON TABLE "private"."archive_files" TO "service_role";

GRANT SELECT ON TABLE "private"."partition_retention" TO "service_role";

-- Files that are stored have no hashes. Those still being archived get them as they are verified again.
update private.organization_rollups set predates_hashes = true;
update private.archive_files f set verified = false
from private.archives a
where (a.month, a.status) = (f.month, f.status) and a.phase = 'archiving';
