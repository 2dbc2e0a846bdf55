create table private.published_topics (
  topic text primary key constraint published_topics_have_kafka_names check (topic ~ '^[a-zA-Z0-9._-]{1,249}$'),
  reader text not null generated always as ('kafka:' || topic) stored,
  target text not null,
  started_at timestamptz not null default clock_timestamp(),
  history_until timestamptz,
  after_created_at timestamptz not null default '-infinity',
  after_id uuid not null default '00000000-0000-0000-0000-000000000000',
  history_moved_at timestamptz not null default now()
);
comment on table private.published_topics is 'Each Kafka topic that stored entries are published to, and how far the rows from before it began have come.';
comment on column private.published_topics.target is 'Kafka''s id of the topic. Another id means an empty topic.';
comment on column private.published_topics.history_until is 'The newest row that was stored when publishing began. Null once all up to it are published.';

alter table private.published_topics enable row level security;
grant select, insert, update, delete on private.published_topics to service_role;
