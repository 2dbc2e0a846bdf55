-- Rollups for every organization would have nearly a row per log. So a day earns each grain by its
-- traffic, and a quiet day costs this one count and is read from its rows.
create table private.organization_days (
  organization_id uuid not null, -- no foreign key: a fold must never wait for a deletion
  starts_at timestamptz not null,
  entries bigint not null,
  earned_grain interval generated always as (case
    when entries >= 30000 then interval '10 minutes'
    when entries >= 8000 then interval '1 hour'
    when entries >= 2000 then interval '1 day'
  end) stored,
  finest_grain interval,
  has_lost_rows boolean not null default false,
  primary key (organization_id, starts_at)
) with (fillfactor = 70); -- room for each fold's update to stay on its page
comment on table private.organization_days is 'How many entries of an organization the fleet''s rollups count on each UTC day, and whether it has rollups of its own.';
comment on column private.organization_days.finest_grain is 'The day has rollups from this grain up to a day. Null for none.';
comment on column private.organization_days.has_lost_rows is 'Some were archived before the day earned a grain, so it cannot be counted afresh.';

create index organization_days_due_idx on private.organization_days (starts_at)
where earned_grain is distinct from finest_grain and not has_lost_rows;

alter table private.organization_days enable row level security;
