-- As on hosted, a claim is read from its own setting or from the whole set of claims.
create function auth.jwt() returns jsonb language sql stable as $$
  select coalesce(
    nullif(current_setting('request.jwt.claim', true), ''),
    nullif(current_setting('request.jwt.claims', true), '')
  )::jsonb
$$;

create function auth.uid() returns uuid language sql stable as $$
  select coalesce(
    nullif(current_setting('request.jwt.claim.sub', true), ''),
    nullif(current_setting('request.jwt.claims', true), '')::jsonb ->> 'sub'
  )::uuid
$$;

create function auth.role() returns text language sql stable as $$
  select coalesce(
    nullif(current_setting('request.jwt.claim.role', true), ''),
    nullif(current_setting('request.jwt.claims', true), '')::jsonb ->> 'role'
  )
$$;

create function auth.email() returns text language sql stable as $$
  select coalesce(
    nullif(current_setting('request.jwt.claim.email', true), ''),
    nullif(current_setting('request.jwt.claims', true), '')::jsonb ->> 'email'
  )
$$;

-- Hosted has this column, and a seed must fill it for its users to sign in there.
alter table auth.users add column instance_id uuid;
alter table auth.identities alter column id set default gen_random_uuid();

grant usage on schema auth to anon, authenticated, service_role, supabase_auth_admin, postgres;

-- @supabase/lite looks up a token's user and session before it switches to the caller's role.
grant usage on schema auth to authenticator, supabase_storage_admin;
grant select on auth.users, auth.sessions, auth.identities to authenticator, supabase_storage_admin;
