-- Each new type is retried where the type that it was split from is, so a changed setting keeps its meaning.
update private.settings
set value = value || '["SERVER_ERROR"]'
where name = 'reply_passing_errors' and value ? 'UNKNOWN' and not value ? 'SERVER_ERROR';

update private.settings
set value = value || '["BLOCKED"]'
where name = 'reply_passing_errors' and value ? 'AUTH_REQUIRED' and not value ? 'BLOCKED';
