/** The documented signatures of pg_cron, pg_net and Vault, which the local Postgres lacks. They only keep notes. */
export const CRON_STAND_INS = `
  create schema cron;
  create table cron.job (jobid bigserial, jobname text unique, schedule text, command text, active boolean default true);
  create table cron.job_run_details (runid bigserial, jobid bigint, status text, start_time timestamptz);
  create function cron.schedule(job_name text, schedule text, command text) returns bigint language sql as $$
    insert into cron.job (jobname, schedule, command) values ($1, $2, $3)
    on conflict (jobname) do update set schedule = $2, command = $3 returning jobid $$;
  create function cron.unschedule(job_id bigint) returns boolean language sql as $$
    delete from cron.job where jobid = $1 returning true $$;
  create schema net;
  create table net.http_request_queue (id bigserial, url text, headers jsonb, body jsonb);
  create function net.http_post(
    url text, body jsonb default '{}', params jsonb default '{}', headers jsonb default '{}', timeout_milliseconds integer default 5000
  ) returns bigint language sql as $$
    insert into net.http_request_queue (url, headers, body) values (url, headers, body) returning id $$;
  create schema vault;
  create table vault.secrets (id uuid default gen_random_uuid(), name text unique, secret text);
  create view vault.decrypted_secrets as select name, secret as decrypted_secret from vault.secrets;
  create function vault.create_secret(new_secret text, new_name text default null) returns uuid language sql as $$
    insert into vault.secrets (secret, name) values ($1, $2) returning id $$;
  create function vault.update_secret(secret_id uuid, new_secret text default null) returns void language sql as $$
    update vault.secrets set secret = $2 where id = $1 $$`
