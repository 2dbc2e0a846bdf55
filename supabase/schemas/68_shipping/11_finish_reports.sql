-- ClickHouse only counts. Rates, rounding and percentiles come from the functions behind public.report_*.

create function private.counted_figures(counted jsonb)
returns table (
  total bigint, failed bigint, success_rate numeric, retries bigint,
  avg_ms numeric, p50_ms numeric, p95_ms numeric, p99_ms numeric,
  retried bigint, final_success_rate numeric,
  counted_runs bigint, item_count bigint, items_per_run numeric, empty_runs bigint
)
language sql stable rows 1 set search_path = '' as $$
  select * from private.operation_figures(array[jsonb_populate_record(
    null::private.log_summary,
    counted || jsonb_build_object('sketch', (
      select coalesce(sum(((bucket ->> 1) || 'e' || 12 * (bucket ->> 0)::integer)::numeric), 0)::text
      from jsonb_array_elements(counted -> 'buckets') bucket
    ))
  )])
$$;
comment on function private.counted_figures is 'The figures of one group that ClickHouse counted, whose sketch comes as [bucket, count] pairs.';

create function private.finish_operations_report(counts jsonb) returns setof json
language sql stable set search_path = '' as $$
  select row_to_json(line)
  from (
    select c ->> 'operation_type' as operation_type, f.*
    from jsonb_array_elements(counts) c, private.counted_figures(c) f
  ) line
  order by line.failed desc, line.total desc, line.operation_type
$$;
comment on function private.finish_operations_report is 'The lines of public.report_operations, from ClickHouse''s counts.';

create function private.finish_proxies_report(counts jsonb) returns setof json
language sql stable set search_path = '' as $$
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
$$;
comment on function private.finish_proxies_report is 'The lines of public.report_proxies, from ClickHouse''s counts.';

create function private.finish_errors_report(counts jsonb) returns setof json
language sql stable set search_path = '' as $$
  select row_to_json(line)
  from (
    select c.operation_type, c.value as error_type, c.failed, private.success_rate(c.failed, c.all_failed) as share, c.retried
    from jsonb_to_recordset(counts) c (operation_type text, value text, failed bigint, all_failed bigint, retried bigint)
  ) line
  order by line.failed desc, line.operation_type collate "C", line.error_type collate "C"
$$;
comment on function private.finish_errors_report is 'The lines of public.report_errors, from ClickHouse''s counts.';

create function private.finish_fields_report(counts jsonb) returns setof json
language sql stable set search_path = '' as $$
  select row_to_json(line)
  from (
    select c.operation_type, c.value as field, c.total as runs
    from jsonb_to_recordset(counts) c (operation_type text, value text, total bigint)
  ) line
  order by line.runs desc, line.operation_type collate "C", line.field collate "C"
$$;
comment on function private.finish_fields_report is 'The lines of public.report_fields, from ClickHouse''s counts.';

revoke all on function
  private.counted_figures, private.finish_operations_report, private.finish_proxies_report,
  private.finish_errors_report, private.finish_fields_report
from public;
grant execute on function
  private.counted_figures, private.finish_operations_report, private.finish_proxies_report,
  private.finish_errors_report, private.finish_fields_report
to authenticated, service_role;
