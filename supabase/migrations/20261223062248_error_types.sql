SET local check_function_bodies = off;

CREATE OR REPLACE FUNCTION private.counter_samples()
  RETURNS SETOF private.metric_sample
  LANGUAGE sql
  STABLE
  SET search_path TO ''
  AS $function$
  with operations as materialized (
    -- Every series exists from the start, since Prometheus does not see the increase that creates one.
    select
      array[p.id, t.id] as labels, coalesce(r.total, 0) as total, coalesce(r.failed, 0) as failed,
      coalesce(r.retries, 0) as retries, coalesce(r.timed, 0) as timed,
      coalesce(r.duration_sum_ms, 0) as duration_sum_ms, coalesce(r.sketch, 0) as sketch
    from public.platforms p
    cross join public.operation_types t
    left join private.log_rollups r
      on r.dimension = 'operation' and r.grain = '0' and r.platform = p.id and r.operation_type = t.id
  ),
  error_types (error_type) as (
    -- Callers may send any type, so only these get a series. A list that changed with the traffic
    -- would move counts out of OTHER and make it fall.
    select unnest('{
      TIMEOUT, SELECTOR_NOT_FOUND, AUTH_REQUIRED, RATE_LIMIT, NETWORK, PROXY, CAPTCHA,
      BLOCKED, SERVER_ERROR, NOT_FOUND, BAD_REQUEST, UNKNOWN, OTHER
    }'::text[])
  ),
  errors as (
    select array[r.platform, r.operation_type, coalesce(known.error_type, 'OTHER')] as labels, sum(r.failed) as failed
    from private.log_rollups r
    left join error_types known on known.error_type = r.value
    where r.dimension = 'error' and r.grain = '0'
    group by 1
  )
  select s.name, o.labels || s.label, s.value
  from operations o, lateral (
    values
      ('operations_total', '{SUCCESS}'::text[], (o.total - o.failed)::numeric),
      ('operations_total', '{FAILED}', o.failed),
      ('retries_total', '{}', o.retries),
      ('operation_duration_ms_sum', '{}', o.duration_sum_ms),
      ('operation_duration_ms_count', '{}', o.timed)
    union all
    select 'operation_duration_ms_bucket', array[limit_ms::text], private.sketch_count_up_to(o.sketch, limit_ms)
    from unnest('{50, 100, 250, 500, 1000, 2500, 5000, 10000, 30000, 60000}'::integer[]) limit_ms
    union all
    select 'operation_duration_ms_bucket', '{+Inf}', o.timed
  ) s (name, label, value)
  union all
  select 'errors_total', o.labels || t.error_type, coalesce(e.failed, 0)
  from operations o
  cross join error_types t
  left join errors e on e.labels = o.labels || t.error_type
$function$;

CREATE OR REPLACE FUNCTION private.error_pattern (
  message text
)
  RETURNS text
  LANGUAGE plpgsql
  IMMUTABLE
  PARALLEL SAFE
  STRICT
  SET search_path TO ''
  AS $function$
declare
  -- Call logs and stack traces follow the first line.
  pattern text := left(split_part(btrim(message, E' \t\r\n'), E'\n', 1), 300);
begin
  pattern := regexp_replace(pattern, '[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}', '<id>', 'gi');
  pattern := regexp_replace(pattern, '[\w.+-]+@[\w-]+(\.[\w-]+)+', '<email>', 'g');
  -- Eight or more letters and digits, with some of each: hashes and request ids, but not "2FA" or "15000ms".
  pattern := regexp_replace(pattern, '\m(?!\d+(ms|s)?\M)(?=[a-z]*\d)[a-z0-9]{8,}\M', '<id>', 'gi');
  -- A 404 and a 503 are different errors. A status is known by the words around it, and marked to be left alone.
  if pattern ~ '[45]\d\d' then
    pattern := regexp_replace(
      pattern, '((?:\mhttp(?:/[\d.]+|error)?|status|code|\merror|\mresponse|\mresponded|\mcrawled)(?: with| is| was)?[ _:=("''<[]{1,4})([45]\d\d)\M(?![.:,]\d| ?ms\M)',
      E'\\1\x01\\2', 'gi'
    );
    pattern := regexp_replace(
      pattern, '(^|[ :([])([45]\d\d)(?=[ ,:(-]{1,3}(?:message=|(?:status|response|error|client error|server error|bad|unauthori[sz]ed|forbidden|not found|gone|proxy auth\w+|unprocessable|too many|internal|service|gateway)\M))',
      E'\\1\x01\\2', 'gi'
    );
    pattern := regexp_replace(pattern, '\m(returned|received|got|with|answered) ([45]\d\d)(?=$|[.,:;)]\D|\.$| (?:from|for|on|at)\M)', E'\\1 \x01\\2', 'gi');
  end if;
  pattern := regexp_replace(pattern, '(?<![\d\u0001])\d+([.:,]\d+)*(?!FA\M)', '<n>', 'g');
  return btrim(regexp_replace(replace(pattern, E'\x01', ''), '\s+', ' ', 'g'));
end
$function$;

CREATE OR REPLACE FUNCTION private.report_reply_failure (
  lease_id            uuid,
  error_type          text    DEFAULT 'UNKNOWN'::text,
  error_message       text    DEFAULT NULL::text,
  retry               boolean DEFAULT NULL::boolean,
  retry_after_seconds integer DEFAULT NULL::integer
)
  RETURNS public.review_details
  LANGUAGE plpgsql
  SECURITY DEFINER
  SET search_path TO ''
  AS $function$
#variable_conflict use_variable
declare
  reply public.replies := private.hold_lease(lease_id);
  is_passing boolean := coalesce(retry, private.setting('reply_passing_errors')::jsonb ? error_type);
  -- Doubles up to an hour. The jitter keeps replies that failed together from coming back together.
  backoff_seconds double precision :=
    least(private.setting('reply_retry_seconds')::integer * 2 ^ least(reply.attempts - 1, 20), 3600) * (1 + random() / 4);
begin
  update public.review_metadata m
  set reply_attempted = true, reply_success = false, reply_error_type = error_type
  where m.review_id = reply.review_id;

  -- With these errors it may be only the platform's answer that was lost.
  update public.replies q
  set error_message = error_message,
    possibly_posted = q.possibly_posted or error_type in ('TIMEOUT', 'NETWORK', 'PROXY', 'SERVER_ERROR', 'UNKNOWN')
  where q.review_id = reply.review_id;

  perform private.schedule_reply(reply.review_id, case
    when is_passing and reply.attempts < private.setting('reply_max_attempts')::integer
      then now() + make_interval(secs => greatest(backoff_seconds, retry_after_seconds))
    -- It was an earlier version that failed for good.
    when reply.attempts = 0 then now()
  end);
  return (select d from public.review_details d where d.id = reply.review_id);
end
$function$;

COMMENT ON FUNCTION "private"."error_pattern"(text) IS 'An error message without its ids and numbers, an HTTP status apart, so that repeats group together.';
