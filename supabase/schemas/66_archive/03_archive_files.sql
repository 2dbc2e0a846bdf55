create table private.archive_files (
  month date not null,
  status public.operation_status not null,
  number integer not null,
  rows integer not null,
  bytes integer not null,
  verified boolean not null default false,
  first_created_at timestamptz not null,
  last_created_at timestamptz not null,
  last_id uuid not null,
  path text not null,
  sha256 text not null,
  part integer not null default 1,
  entry_hashes bigint[] storage external, -- hashes do not compress
  primary key (month, status, number),
  foreign key (month, status) references private.archives
);
comment on table private.archive_files is 'The Parquet files that were uploaded. Each starts after the last time and id of the one before, within its part.';
comment on column private.archive_files.verified is 'It was read back from the bucket and held the same rows as the partition.';
comment on column private.archive_files.entry_hashes is 'The keys of its rows, so that one which is sent again is not counted twice. Set when it is verified.';

alter table private.archive_files enable row level security;
grant select, insert, update (verified, entry_hashes), delete on private.archive_files to service_role;

create function private.record_archive_file(
  month date, status public.operation_status, number integer, rows integer, bytes integer,
  first_created_at timestamptz, last_created_at timestamptz, last_id uuid, path text, sha256 text
) returns void
language sql set search_path = '' as $$
  insert into private.archive_files (month, status, number, rows, bytes, first_created_at, last_created_at, last_id, path, sha256, part)
  select month, status, number, rows, bytes, first_created_at, last_created_at, last_id, path, sha256, a.part
  from private.archives a where (a.month, a.status) = (record_archive_file.month, record_archive_file.status)
$$;
comment on function private.record_archive_file is 'Notes a file once it is uploaded.';

revoke all on function private.record_archive_file from public;
grant execute on function private.record_archive_file to service_role;

create function private.settle_archive_file(month date, status public.operation_status, number integer, matches boolean)
returns void
language plpgsql set search_path = '' as $$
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
$$;
comment on function private.settle_archive_file is 'Marks a file as verified, or forgets it and those after it, so that they are written again.';

revoke all on function private.settle_archive_file from public;
grant execute on function private.settle_archive_file to service_role;
