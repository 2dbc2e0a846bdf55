SET local check_function_bodies = off;

CREATE TABLE "private"."maintenance_tokens" (
  "token_hash" bytea                    NOT NULL,
  "jobs"       text[],
  "issued_at"  timestamp with time zone NOT NULL DEFAULT now(),
  CONSTRAINT "maintenance_tokens_pkey" PRIMARY KEY (token_hash)
);

ALTER TABLE "private"."maintenance_tokens"
  ENABLE ROW LEVEL SECURITY;

CREATE OR REPLACE FUNCTION private.issue_maintenance_token (
  jobs text[]
)
  RETURNS text
  LANGUAGE plpgsql
  SET search_path TO ''
  AS $function$
declare
  token text := replace(gen_random_uuid()::text || gen_random_uuid()::text, '-', '');
begin
  -- Kept well past their use, since doctor learns from them of calls that were lost.
  delete from private.maintenance_tokens t where t.issued_at < now() - interval '1 hour';
  insert into private.maintenance_tokens (token_hash, jobs)
  values (sha256(convert_to(token, 'UTF8')), issue_maintenance_token.jobs);
  return token;
end
$function$;

CREATE OR REPLACE FUNCTION private.redeem_maintenance_token (
  token_hash bytea,
  jobs       text[]
)
  RETURNS boolean
  LANGUAGE sql
  SET search_path TO ''
  AS $function$
  with redeemed as (
    delete from private.maintenance_tokens t
    where t.token_hash = redeem_maintenance_token.token_hash
      and t.jobs is not distinct from redeem_maintenance_token.jobs
      and t.issued_at > now() - interval '5 minutes'
    returning 1
  )
  select exists (select from redeemed)
$function$;

COMMENT ON COLUMN "private"."maintenance_tokens"."jobs" IS 'Null for a full run.';

COMMENT ON FUNCTION "private"."issue_maintenance_token"(text[]) IS 'The token for one call of these jobs. Only the schedule''s role may ask.';

COMMENT ON FUNCTION "private"."redeem_maintenance_token"(bytea, text[]) IS 'Uses a token up, if it is fresh and was issued for these jobs.';

COMMENT ON TABLE "private"."maintenance_tokens" IS 'The schedule''s calls that have not arrived yet.';

REVOKE ALL ON FUNCTION "private"."issue_maintenance_token"(text[]) FROM PUBLIC;

REVOKE ALL ON FUNCTION "private"."redeem_maintenance_token"(bytea, text[]) FROM PUBLIC;

GRANT EXECUTE ON FUNCTION "private"."redeem_maintenance_token"(bytea, text[]) TO "service_role";

GRANT DELETE, SELECT ON TABLE "private"."maintenance_tokens" TO "service_role";
