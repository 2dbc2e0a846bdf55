-- Rows that every environment needs. A schema diff does not see rows.

insert into public.platforms (id, name) values
  ('platform-a', 'Platform A'),
  ('platform-b', 'Platform B'),
  ('platform-c', 'Platform C'),
  ('platform-d', 'Platform D');

insert into public.operation_types (id, is_login_attempt) values
  ('CHECK_LOGIN', true),
  ('VALIDATE_SESSION', false),
  ('GET_REVIEWS', false),
  ('ADD_REPLY', false),
  ('UPDATE_REPLY', false),
  ('DELETE_REPLY', false),
  ('GET_STORES', false);

insert into private.settings (name, value, description) values
  ('staff_requires_mfa', 'true', 'Staff rights apply only to a session with a second factor (aal2).'),
  ('success_retention_days', '90', 'A month of successes is archived once all of it is this many days old.'),
  ('failure_retention_days', '180', 'A month of failures is archived once all of it is this many days old.'),
  ('archive_retention_days', '730', 'Archives are deleted, and entries refused, past this age in days.');

-- People who signed up before ReviewOps was added to the project.
insert into public.profiles (id, email)
select u.id, u.email from auth.users u
on conflict (id) do nothing;
