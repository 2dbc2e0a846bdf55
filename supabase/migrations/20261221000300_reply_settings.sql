insert into private.settings (name, value, description) values
  ('reply_max_attempts', '8', 'A reply is marked as failed after this many attempts.'),
  ('reply_retry_seconds', '30', 'The wait after a reply''s first passing error. It doubles each time, up to an hour.'),
  (
    'reply_passing_errors', '["TIMEOUT", "NETWORK", "PROXY", "RATE_LIMIT", "CAPTCHA", "AUTH_REQUIRED", "UNKNOWN"]',
    'The error types after which a reply is tried again. Any other stops it.'
  );
