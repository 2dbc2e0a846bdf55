create table private.shipping (
  singleton boolean primary key default true constraint shipping_has_one_row check (singleton),
  target uuid not null,
  started_at timestamptz not null default now()
);
comment on table private.shipping is 'One row while logs are shipped to ClickHouse, and none otherwise.';
comment on column private.shipping.target is 'The id that the ClickHouse table was made with. Another id means an empty table.';

alter table private.shipping enable row level security;
grant select, insert, delete on private.shipping to service_role;
