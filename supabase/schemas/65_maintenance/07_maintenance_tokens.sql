-- Every database role may read pg_net's queue, and so the headers of the schedule's calls. Each call therefore
-- carries a token that is worth nothing but that call: it starts the same jobs, once, and is told no result.
create table private.maintenance_tokens (
  token_hash bytea primary key,
  jobs text[],
  issued_at timestamptz not null default now()
);
comment on table private.maintenance_tokens is 'The schedule''s calls that have not arrived yet.';
comment on column private.maintenance_tokens.jobs is 'Null for a full run.';

alter table private.maintenance_tokens enable row level security;
grant select, delete on private.maintenance_tokens to service_role;

create function private.issue_maintenance_token(jobs text[]) returns text
language plpgsql set search_path = '' as $$
declare
  token text := replace(gen_random_uuid()::text || gen_random_uuid()::text, '-', '');
begin
  -- Kept well past their use, since doctor learns from them of calls that were lost.
  delete from private.maintenance_tokens t where t.issued_at < now() - interval '1 hour';
  insert into private.maintenance_tokens (token_hash, jobs)
  values (sha256(convert_to(token, 'UTF8')), issue_maintenance_token.jobs);
  return token;
end
$$;
comment on function private.issue_maintenance_token is 'The token for one call of these jobs. Only the schedule''s role may ask.';

revoke all on function private.issue_maintenance_token from public;

create function private.redeem_maintenance_token(token_hash bytea, jobs text[]) returns boolean
language sql set search_path = '' as $$
  with redeemed as (
    delete from private.maintenance_tokens t
    where t.token_hash = redeem_maintenance_token.token_hash
      and t.jobs is not distinct from redeem_maintenance_token.jobs
      and t.issued_at > now() - interval '5 minutes'
    returning 1
  )
  select exists (select from redeemed)
$$;
comment on function private.redeem_maintenance_token is 'Uses a token up, if it is fresh and was issued for these jobs.';

revoke all on function private.redeem_maintenance_token from public;
grant execute on function private.redeem_maintenance_token to service_role;
