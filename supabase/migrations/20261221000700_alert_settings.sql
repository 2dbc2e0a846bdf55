-- The thresholds of the alerts that maintenance evaluates. monitoring/rules.yml has the same defaults.

insert into private.settings (name, value, description) values
  ('alert_success_rate', '90', 'LowSuccessRate: the lowest acceptable percentage of successes over five minutes.'),
  ('alert_success_rate_minutes', '10', 'LowSuccessRate opens once it has held for this many minutes.'),
  ('alert_p99_ms', '5000', 'HighLatency: the highest acceptable p99 over five minutes, in milliseconds.'),
  ('alert_p99_minutes', '5', 'HighLatency opens once it has held for this many minutes.'),
  ('alert_auth_errors_per_second', '10', 'AuthErrorSpike: the highest acceptable rate of AUTH_REQUIRED errors over five minutes.'),
  ('alert_auth_errors_minutes', '5', 'AuthErrorSpike opens once it has held for this many minutes.'),
  ('alert_min_operations', '10', 'Five minutes with fewer operations than this open no alert about a rate.'),
  ('alert_resolve_minutes', '5', 'An alert about a rate resolves once its rule has been clear for this many minutes.'),
  ('alert_failed_logins', '5', 'ConsecutiveLoginFailures opens at this many failed logins in a row.'),
  ('alert_ingest_silent_minutes', '15', 'IngestSilent opens after this many minutes with no entry. 0 turns it off.'),
  ('alert_maintenance_silent_hours', '26', 'MaintenanceSilent opens after this many hours with no successful daily run.'),
  ('webhook_max_attempts', '30', 'A webhook delivery is given up after this many attempts, which take about a day.');
