-- No policy names this bucket, so only the secret key reaches it.
insert into storage.buckets (id, name, public) values ('archives', 'archives', false)
on conflict (id) do update set public = false;

insert into private.settings (name, value, description) values
  ('archive_paused', 'false', 'While true, no partition is sealed or dropped and no archive is deleted.');
