create function private.wilson_interval(successes bigint, attempts bigint, out low numeric, out high numeric)
language plpgsql immutable strict set search_path = '' as $$
declare
  z constant float8 := 1.959964;
  n float8 := nullif(attempts, 0);
  centre float8 := (successes + z ^ 2 / 2) / (n + z ^ 2);
  margin float8 := z * sqrt(successes * (n - successes) / n + z ^ 2 / 4) / (n + z ^ 2);
begin
  low := round((100 * (centre - margin))::numeric, 2);
  high := round((100 * (centre + margin))::numeric, 2);
end
$$;
comment on function private.wilson_interval is 'The 95% confidence interval of a success rate, from 0 to 100. It holds for small counts too.';

revoke all on function private.wilson_interval from public;
grant execute on function private.wilson_interval to authenticated, service_role;
