insert into private.settings (name, value, description) values
  ('clickhouse_serves_reads', 'false', 'Log search and the operations, proxies and errors reports read from ClickHouse, once logs are shipped there.'),
  ('clickhouse_max_lag_seconds', '300', 'Reads go back to Postgres while a row in their range has waited longer than this for shipping.');
