SET local check_function_bodies = off;

CREATE OR REPLACE FUNCTION private.finish_proxies_report (
  counts jsonb
)
  RETURNS SETOF json
  LANGUAGE sql
  STABLE
  SET search_path TO ''
  AS $function$
  select row_to_json(line)
  from (
    select
      nullif(c ->> 'value', '') as proxy_used,
      f.total, f.failed, f.success_rate, f.retries, f.avg_ms, f.p50_ms, f.p95_ms, f.p99_ms,
      w.low as success_rate_low, w.high as success_rate_high, (c ->> 'group_count')::bigint as proxy_count,
      f.retried, f.final_success_rate, f.counted_runs, f.item_count, f.items_per_run, f.empty_runs
    from jsonb_array_elements(counts) c, private.counted_figures(c) f, private.wilson_interval(f.total - f.failed, f.total) w
  ) line
  order by line.success_rate_low desc, line.total desc, line.proxy_used collate "C" nulls first
$function$;
